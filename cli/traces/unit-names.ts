const PREFIXED = 'm|s|g|a|v|w|n|j|k|t|l|f|c|h|b|hz|pa|bar|rad|ah|wh|va|nm|ohm|ω|gauss|gal|lx|mol|sec|bit|bps|volt|amp';
const PLAIN = `
  % ‰ ° °c °f °k º ºc ºf ' " deg degc degf degree celsius fahrenheit kelvin radian rev rpm rps dps
  ft feet foot in inch inches yd mi mile nmi meter metre kt kn knot mph kph kmh fps fpm mps mach
  min hr second minute hour day psi psia psig atm torr inhg mmhg lb lbf oz gee
  db dbm dbhz ppm ppb lux px count cnt tick lsb pct percent agl asl msl`;

const ONE = `(?:[gmkhdcuμnp]?(?:${PREFIXED})|${PLAIN.trim().split(/\s+/).join('|')})s?(?:\\^?-?[123])?`;
const UNIT = new RegExp(`^(?:1/)?${ONE}(?:[/·*. -]${ONE}){0,3}$`);

/** Whether this is a unit that loggers write, such as `F`, `hPa` or `m/s²`. Other text after a number is damage. */
export const isUnit = (text: string): boolean => UNIT.test(text.normalize('NFKC').toLowerCase());
