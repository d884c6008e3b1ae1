export { Database, type Item, type ItemKind, NoSuchItemError } from './project/database/database.js';
export { isValidLabel, joinLabels, splitLabel, splitLabelLeft } from './project/database/labels.js';
export { MountDatabase } from './project/database/databases.js';
export { ResultsDatabase } from './project/database/databases.js';
export { baselineOf } from './expectations/baseline.js';
export type { Circumstances, Facts } from './expectations/conditions.js';
export type { Condition, Entry, EntryData, EntryOutcome } from './expectations/entry.js';
export { EntrySet, type Expectation, type Expectations } from './expectations/expectations.js';
export { formatEntry } from './expectations/format.js';
export { parseEntries } from './expectations/parse.js';
export { type Attachment, AttachmentField } from './fields/attachment.js';
export { PairsField, SetField, TupleField } from './fields/collections.js';
export type { XmlValue } from './fields/field.js';
export { Field, type Fields, type FieldSpec, type Values } from './fields/field.js';
export type { FormControl, PostedForm } from './fields/field.js';
export { formOf, readForm } from './fields/form.js';
export { BooleanField, ChoiceField, EnumerationField, IntegerField, PathField, TextField } from './fields/scalars.js';
export { TimeField } from './fields/scalars.js';
export { help, type MessageOverrides, messages } from './messages/catalogue.js';
export { InputError } from './messages/error.js';
export { diagnostic } from './messages/overrides.js';
export { toHtml, toTerminal } from './messages/structured.js';
export { type Block, parseStructured, type Span, structured } from './messages/structured.js';
export { childId, fileId, type ParsedId, parseId } from './result/id.js';
export {
  type Annotations,
  type ExitStatus,
  type Kind,
  type Outcome,
  Result,
  type ResultData,
} from './result/result.js';
export type { RunEnd, RunHeader, Shard, StoredRun } from './result/run.js';
export { loadExpectations } from './project/rules.js';
export { loadMessages } from './project/options.js';
export type { UserOptions } from './project/options.js';
export { ResultsStream } from './report/results-stream.js';
export { judgeRuns } from './report/run.js';
export { openStoredRuns } from './project/stored-runs.js';
export { defineStream, type Sink, type Stream, type StreamDefinition, type StreamHost } from './report/stream.js';
export { judge, type Judged, type Verdict } from './verdict/judge.js';
export type { Reason } from './verdict/report.js';
export type { Report } from './verdict/report.js';
