// What overrides add to a step beside its values: files, scripts and expectations.
import { type Colors, formatPlace, printable, stringifyJson } from '../../core/index.js';
import {
  type Expectation,
  type Step,
  type UserScript,
  type Written,
  expectationsOf,
  isHttp,
  scriptsOf,
  sendsRequest,
  uploadsOf,
} from '../../model/index.js';
import { MASK, isSecretHeader } from '../../secrets/index.js';

interface Line extends Written {
  text: string;
}

export function additionLines(step: Step, colors: Colors): string[] {
  const { prerequest, test } = scriptsOf(step);
  const uploads = sendsRequest(step) ? uploadsOf(step.request.body) : [];
  const lines: Line[] = [
    ...uploads.map(({ path, mediaType, place }) => ({ text: `uploads ${path} as ${mediaType}`, writtenAt: place })),
    ...prerequest.map((script) => scriptLine('pre-request', script)),
    ...(isHttp(step) && step.statusAt
      ? [{ text: `expects status ${step.status?.join(' or ')}`, writtenAt: step.statusAt }]
      : []),
    ...expectationsOf(step).map((one) => ({ text: `expects ${describeExpectation(one)}`, writtenAt: one.writtenAt })),
    ...test.map((script) => scriptLine('test', script)),
  ];
  return lines.flatMap(({ text, writtenAt }) =>
    writtenAt ? `         ${printable(text)}  ${colors.dim(printable(formatPlace(writtenAt)))}` : [],
  );
}

function scriptLine(kind: string, { file, writtenAt }: UserScript): Line {
  return { text: file === undefined ? `runs a ${kind} script` : `runs the ${kind} script ${file}`, writtenAt };
}

function describeExpectation(expectation: Expectation): string {
  if ('that' in expectation) return expectation.that.source;
  if ('withinMs' in expectation) return `a reply within ${expectation.withinMs} ms`;
  const [verb, wanted] = 'schema' in expectation ? ['to match', expectation.schema] : ['to be', expectation.equals];
  if ('path' in expectation) return `${expectation.path} ${verb} ${stringifyJson(wanted)}`;
  const { header } = expectation;
  if (wanted === null) return `no header ${header}`;
  return `header ${header} ${verb} ${isSecretHeader(header) ? MASK : stringifyJson(wanted)}`;
}
