import type { Setting } from './setting';
import { oneOf } from './text-formats';

function isSet(variable: string): boolean {
  return process.env[variable] !== undefined;
}

/** Kubernetes gives each service a pair of variables. */
function isServiceHost(variable: string): boolean {
  return variable.endsWith('_SERVICE_HOST') && isSet(variable.replace(/HOST$/, 'PORT'));
}

/** What gives each platform away. The first that fits counts. */
const SIGNS = {
  'cloud-foundry': () => ['VCAP_APPLICATION', 'VCAP_SERVICES'].some(isSet),
  heroku: () => isSet('DYNO'),
  sap: () => isSet('HC_LANDSCAPE'),
  nomad: () => isSet('NOMAD_ALLOC_ID'),
  kubernetes: () => Object.keys(process.env).some(isServiceHost),
  'azure-app-service': () =>
    ['SITE_NAME', 'INSTANCE_ID', 'RESOURCE_GROUP', 'SKU'].every((name) => isSet(`WEBSITE_${name}`)),
  'aws-ecs': () => process.env.AWS_EXECUTION_ENV?.startsWith('AWS_ECS') ?? false,
  none: () => true,
};

export type CloudPlatform = keyof typeof SIGNS;

const PLATFORMS = Object.keys(SIGNS) as CloudPlatform[];

export const CLOUD_PLATFORM = oneOf(PLATFORMS);

/** The platform that `spring.main.cloud-platform` names, else the one that the environment variables show. */
export function cloudPlatformOf(settings: Setting): CloudPlatform {
  return settings.at('spring.main.cloud-platform').as(CLOUD_PLATFORM) ?? PLATFORMS.find((name) => SIGNS[name]())!;
}
