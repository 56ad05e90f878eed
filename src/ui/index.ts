export { openSettings, settingsHandler } from './open';
export type { OpenSettingsOptions, SettingsPage } from './types';
