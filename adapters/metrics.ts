import { collectDefaultMetrics, Counter, Histogram, Registry } from 'prom-client';

/** One process's metrics. No label names a tenant, a member or an id, so their number stays bounded. */
export interface Metrics {
  registry: Registry;
  requestSeconds: Histogram<'method' | 'route' | 'status'>;
  runSize: Histogram;
  payments: Counter<'status'>;
  textsReceived: Counter<'driver'>;
  textsSent: Counter<'driver' | 'result'>;
}

export function createMetrics(): Metrics {
  const registry = new Registry();
  const registers = [registry];
  collectDefaultMetrics({ register: registry });
  return {
    registry,
    requestSeconds: new Histogram({
      name: 'tallystick_http_request_duration_seconds',
      help: 'Time taken to answer a request',
      labelNames: ['method', 'route', 'status'],
      registers,
    }),
    runSize: new Histogram({
      name: 'tallystick_payment_run_size',
      help: 'Payments gathered into one workflow run',
      buckets: [1, 2, 5, 10, 25, 50, 100, 250],
      registers,
    }),
    payments: new Counter({
      name: 'tallystick_payments_total',
      help: 'Payments given an outcome, repeats left out',
      labelNames: ['status'],
      registers,
    }),
    textsReceived: new Counter({
      name: 'tallystick_sms_received_total',
      help: 'Inbound texts stored, repeats left out',
      labelNames: ['driver'],
      registers,
    }),
    textsSent: new Counter({
      name: 'tallystick_sms_send_attempts_total',
      help: 'Attempts to hand a text to its driver',
      labelNames: ['driver', 'result'],
      registers,
    }),
  };
}
