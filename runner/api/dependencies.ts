// The part of the API that only watch mode loads.

export { altersSettings, Dependencies, recordingInputs } from '../parent/run/dependencies.js';
