// Joins test specs to the spec and the overrides of their API.
import type { Settings, testSpecOptions } from '../../config/index.js';
import { InputError } from '../../core/index.js';
import { RABBITMQ_URL, RABBITMQ_VHOST } from '../../model/index.js';
import type { LoadedApi } from '../../openapi/index.js';
import { type Overrides, loadTestSpecs, repeatedNames } from '../../overrides/index.js';
import { NO_API } from '../../plan/index.js';

type TestSpecSettings = Settings<typeof testSpecOptions>;

/** Without a spec, the tests get an API that has their schemas and no operation. */
export async function withTestSpecs(
  spec: LoadedApi | undefined,
  overrides: Overrides,
  { tests = [] }: TestSpecSettings,
  cwd: string,
): Promise<{ loaded: LoadedApi; overrides: Overrides }> {
  if (spec && tests.length === 0) return { loaded: spec, overrides };
  const read = await loadTestSpecs(tests, cwd);
  const scenarios = [...(overrides.scenarios ?? []), ...read.scenarios];
  const repeats = repeatedNames('test', scenarios);
  if (repeats.length > 0) throw new InputError(...repeats);

  const api = spec?.api ?? { ...NO_API, title: read.title };
  return {
    loaded: {
      api: { ...api, schemas: { ...api.schemas, ...read.schemas } },
      warnings: [...(spec?.warnings ?? []), ...read.warnings],
      locate: (pointer) => read.locate(pointer) ?? spec?.locate(pointer) ?? { file: tests[0] ?? '' },
    },
    overrides: { ...overrides, scenarios },
  };
}

export function refuseTestSpecs({ tests }: TestSpecSettings): void {
  if (!tests?.length) return;
  throw new InputError({
    code: 'two-sources',
    message: '--tests cannot be added to a collection that exists already, or that Portman makes',
    hint: 'Run the two one after the other, or list them as two `apis` in waybill.yaml.',
  });
}

export function brokerVariables({
  rabbitmqUrl,
  rabbitmqVhost,
}: Omit<TestSpecSettings, 'tests'>): Record<string, string> {
  return {
    ...(rabbitmqUrl && { [RABBITMQ_URL]: rabbitmqUrl }),
    ...(rabbitmqVhost && { [RABBITMQ_VHOST]: rabbitmqVhost }),
  };
}
