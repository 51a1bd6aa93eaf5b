// For one payment. Each of its legs may take every rule, and a pot of every limit.
export const MAX_EVALUATIONS = 200_000;
export const MAX_LIMIT_CHECKS = 10_000;
