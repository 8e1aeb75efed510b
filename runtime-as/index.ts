// The library that generated controllers call. It allocates nothing and never traps.
export * from './arithmetic';
export * from './belief';
export * from './bitset';
export * from './hash-index';
export * from './notes';
export * from './rows';
export * from './runs';
export * from './status';
export * from './wide';
