import { keepPreviousData } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { hooks, type Schemas } from '../api.js';
import {
  Card,
  type Column,
  countOf,
  Empty,
  Filters,
  formatDay,
  LEDGER,
  Loaded,
  Money,
  Notice,
  PageHeader,
  SelectFilter,
  Stat,
  Table,
  type Tone,
  useFilters,
  useLedger,
} from '../kit/index.js';
import { BarChart, type Series } from './bar-chart.js';
import './dashboard.css';
import { longestWait, WaitingReviews } from './waiting-reviews.js';

type Dashboard = Schemas['Dashboard'];
type Day = Dashboard['days'][number];

const REFRESH_MS = 30_000;
const USUAL_DAYS = 30;
const PERIODS: Record<string, string> = { 7: 'Last 7 days', 90: 'Last 90 days' };

const counted = (
  name: string,
  figure: 'posted' | 'held' | 'cancelled' | 'declined',
  tone: Tone,
): Series<Day> => ({
  name,
  tone,
  size: (day) => day[figure],
  show: (day) => day[figure].toLocaleString('en'),
});

const OUTCOMES = [
  counted('Posted', 'posted', 'good'),
  counted('Held', 'held', 'waiting'),
  counted('Cancelled', 'cancelled', 'neutral'),
  counted('Declined', 'declined', 'bad'),
];

export default function DashboardPage(): ReactNode {
  const { path, name, assets } = useLedger();
  const filters = useFilters();
  const [usualAsset, ...otherAssets] = assets.map(({ code }) => code);
  const query = {
    asset: otherAssets.find((code) => code === filters.asset) ?? usualAsset,
    days: Object.hasOwn(PERIODS, filters.days ?? '') ? Number(filters.days) : USUAL_DAYS,
    time_zone: Intl.DateTimeFormat().resolvedOptions().timeZone,
  };
  const dashboard = hooks.useQuery(
    'get',
    `${LEDGER}/dashboard`,
    { params: { path, query } },
    { refetchInterval: REFRESH_MS, placeholderData: keepPreviousData },
  );
  return (
    <>
      <PageHeader
        title="Dashboard"
        description={`The ledger “${name}”. Days are in ${query.time_zone} time.`}
      >
        <Filters>
          {otherAssets.length > 0 && (
            <SelectFilter name="asset" label="Asset" blank={usualAsset} options={otherAssets} />
          )}
          <SelectFilter name="days" label="Period" blank={`Last ${USUAL_DAYS} days`} options={PERIODS} />
        </Filters>
      </PageHeader>
      <Loaded query={dashboard}>{(figures) => <Figures {...figures} />}</Loaded>
    </>
  );
}

function Figures({ asset, days, total, reviews, isPartial }: Dashboard): ReactNode {
  const attempts = total.posted + total.held + total.cancelled + total.declined;
  const summed = (name: string, figure: 'volume' | 'fees', tone: Tone): Series<Day> => ({
    name,
    tone,
    size: (day) => Number(day[figure]),
    show: (day) => <Money amount={day[figure]} asset={asset} />,
  });
  const charts = {
    Volume: [summed('Volume', 'volume', 'good')],
    Outcomes: OUTCOMES,
    Fees: [summed('Fees', 'fees', 'waiting')],
  };
  const columns: Column<Day>[] = [
    { header: 'Day', cell: ({ date }) => formatDay(date) },
    ...Object.values(charts)
      .flat()
      .map(({ name, show }) => ({ header: name, cell: show, isNumeric: true })),
  ];
  return (
    <>
      {isPartial && (
        <Notice tone="waiting">
          There was too much to count: the first day shown is short, and earlier ones are left out.
        </Notice>
      )}
      <div className="stats">
        <Stat label="Volume" note={`In ${countOf(total.posted, 'payment')}`}>
          <Money amount={total.volume} asset={asset} />
        </Stat>
        <Stat label="Fees" note="Before any refunds">
          <Money amount={total.fees} asset={asset} />
        </Stat>
        <Stat
          label="Declined"
          note={attempts > 0 && `${((100 * total.declined) / attempts).toFixed(1)}% of all attempts`}
        >
          {total.declined.toLocaleString('en')}
        </Stat>
        {reviews && (
          <Stat label="Waiting for review" note={longestWait(reviews)}>
            {reviews.open.toLocaleString('en')}
          </Stat>
        )}
      </div>
      <div className="charts">
        {Object.entries(charts).map(([title, series]) => (
          <Card key={title} title={title}>
            {attempts === 0 ? (
              <Empty>No payments in this period.</Empty>
            ) : (
              <BarChart label={title} days={days} series={series} />
            )}
          </Card>
        ))}
        {reviews && <WaitingReviews waiting={reviews} />}
      </div>
      <details>
        <summary>The figures, day by day</summary>
        <Table
          label="Figures by day"
          columns={columns}
          rows={days.toReversed()}
          rowKey={({ date }) => date}
        />
      </details>
    </>
  );
}
