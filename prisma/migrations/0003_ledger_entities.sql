-- DropIndex
DROP INDEX "ledgers_organization_id_name_key";

-- DropIndex
DROP INDEX "segments_ledger_id_name_key";

-- DropIndex
DROP INDEX "accounts_ledger_id_alias_key";

-- DropIndex
DROP INDEX "balances_account_id_key_key";

-- AlterTable
ALTER TABLE "organizations" ADD COLUMN     "address" JSONB,
ADD COLUMN     "deleted_at" TIMESTAMPTZ(3),
ADD COLUMN     "doing_business_as" TEXT,
ADD COLUMN     "parent_organization_id" UUID,
ADD COLUMN     "status_description" TEXT;

-- AlterTable
ALTER TABLE "ledgers" ADD COLUMN     "deleted_at" TIMESTAMPTZ(3),
ADD COLUMN     "status_description" TEXT;

-- AlterTable
ALTER TABLE "assets" ADD COLUMN     "deleted_at" TIMESTAMPTZ(3),
ADD COLUMN     "metadata" JSONB NOT NULL DEFAULT '{}',
ADD COLUMN     "status" TEXT NOT NULL DEFAULT 'ACTIVE',
ADD COLUMN     "status_description" TEXT;

-- AlterTable
ALTER TABLE "segments" ADD COLUMN     "deleted_at" TIMESTAMPTZ(3),
ADD COLUMN     "metadata" JSONB NOT NULL DEFAULT '{}',
ADD COLUMN     "status" TEXT NOT NULL DEFAULT 'ACTIVE',
ADD COLUMN     "status_description" TEXT;

-- AlterTable
ALTER TABLE "accounts" ADD COLUMN     "deleted_at" TIMESTAMPTZ(3),
ADD COLUMN     "entity_id" TEXT,
ADD COLUMN     "metadata" JSONB NOT NULL DEFAULT '{}',
ADD COLUMN     "parent_account_id" UUID,
ADD COLUMN     "portfolio_id" UUID,
ADD COLUMN     "status" TEXT NOT NULL DEFAULT 'ACTIVE',
ADD COLUMN     "status_description" TEXT;

-- AlterTable
ALTER TABLE "balances" ADD COLUMN     "deleted_at" TIMESTAMPTZ(3);

-- CreateTable
CREATE TABLE "portfolios" (
    "id" UUID NOT NULL,
    "ledger_id" UUID NOT NULL,
    "name" TEXT NOT NULL,
    "entity_id" TEXT,
    "status" TEXT NOT NULL DEFAULT 'ACTIVE',
    "status_description" TEXT,
    "metadata" JSONB NOT NULL DEFAULT '{}',
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "updated_at" TIMESTAMPTZ(3) NOT NULL,
    "deleted_at" TIMESTAMPTZ(3),

    CONSTRAINT "portfolios_pkey" PRIMARY KEY ("id")
);

-- CreateIndex
CREATE INDEX "portfolios_ledger_id_idx" ON "portfolios"("ledger_id");

-- CreateIndex
CREATE INDEX "accounts_segment_id_id_idx" ON "accounts"("segment_id", "id");

-- CreateIndex
CREATE INDEX "accounts_portfolio_id_id_idx" ON "accounts"("portfolio_id", "id");

-- CreateIndex
CREATE INDEX "accounts_parent_account_id_idx" ON "accounts"("parent_account_id");

-- AddForeignKey
ALTER TABLE "organizations" ADD CONSTRAINT "organizations_parent_organization_id_fkey" FOREIGN KEY ("parent_organization_id") REFERENCES "organizations"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "portfolios" ADD CONSTRAINT "portfolios_ledger_id_fkey" FOREIGN KEY ("ledger_id") REFERENCES "ledgers"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "accounts" ADD CONSTRAINT "accounts_portfolio_id_fkey" FOREIGN KEY ("portfolio_id") REFERENCES "portfolios"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "accounts" ADD CONSTRAINT "accounts_parent_account_id_fkey" FOREIGN KEY ("parent_account_id") REFERENCES "accounts"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- A deleted row gives its name back.
CREATE UNIQUE INDEX ledgers_live_name ON ledgers (organization_id, name) WHERE deleted_at IS NULL;
CREATE UNIQUE INDEX assets_live_name ON assets (ledger_id, name) WHERE deleted_at IS NULL;
CREATE UNIQUE INDEX segments_live_name ON segments (ledger_id, name) WHERE deleted_at IS NULL;
CREATE UNIQUE INDEX accounts_live_alias ON accounts (ledger_id, alias) WHERE deleted_at IS NULL;
CREATE UNIQUE INDEX balances_live_key ON balances (account_id, key) WHERE deleted_at IS NULL;

ALTER TABLE balances ADD CONSTRAINT deleted_only_when_empty CHECK (deleted_at IS NULL OR (available = 0 AND on_hold = 0));

UPDATE accounts SET status = 'external' WHERE type = 'external';
