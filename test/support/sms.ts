import { compileNetwork } from '../../domain/sms/network.js';
import { smsSettings } from '../../domain/sms/settings.js';

const simulatorOn = (number) => ({ type: 'simulator', cyclosRouting: [{ fromTargetNumber: number }] });

/** A network in Uruguay, compiled, with no database behind it. */
export function networkWith(changes = {}, plugin = {}) {
  const currencies = [{ symbol: 'UNITS', aliases: ['U', '$'] }];
  return compileNetwork(
    smsSettings.parse({ country: 'UY', currencies, drivers: { simulator: simulatorOn('9999') }, ...changes }),
    plugin,
  );
}
