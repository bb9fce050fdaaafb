import fc from 'fast-check';

fc.configureGlobal({ seed: 20_261_221 });
process.env.PACT_DO_NOT_TRACK = 'true';
