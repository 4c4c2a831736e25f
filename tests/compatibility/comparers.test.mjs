// Each comparison finds a planted break, and lets an addition pass.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { argumentsIn, commandChanges, subcommandsIn } from './support/help.mjs'
import { apiChanges, reduce } from './support/openapi.mjs'
import { fieldChanges, fieldsOf, metricsOf } from './support/outputs.mjs'
import { changesOfEach, lost } from './support/release.mjs'

/** Each case replaces a part of `text`, and names what must be found, or nothing. */
function testCases(subject, text, compare, cases) {
  for (const [name, old, replacement, expected] of cases) {
    test(`${subject}: ${name} ${expected ? 'is found' : 'passes'}`, () => {
      assert.ok(text.includes(old), old)
      assert.match(compare(text, text.replaceAll(old, replacement)).join('\n'), expected ?? /^$/)
    })
  }
}

const DOCUMENT = `{
  "paths": {"/jobs/{job}": {"post": {
    "security": [{"token": []}, {}],
    "parameters": [
      {"in": "path", "name": "job", "required": true, "schema": {"type": "string"}},
      {"in": "query", "name": "limit", "required": false, "schema": {"type": "integer", "format": "uint32", "default": 100}}
    ],
    "requestBody": {"content": {"application/json": {"schema": {"$ref": "#/components/schemas/Change"}}}},
    "responses": {"200": {
      "headers": {"done": {"schema": {"type": "boolean"}}},
      "content": {"application/json": {"schema": {"$ref": "#/components/schemas/Job"}}}
    }}
  }}},
  "components": {
    "securitySchemes": {"token": {"type": "http", "scheme": "bearer"}},
    "schemas": {
      "Change": {"type": "object", "required": ["mode"], "properties": {
        "mode": {"enum": ["stop", "rerun"]},
        "reason": {"type": ["string", "null"], "maxLength": 100}
      }},
      "Job": {"type": "object", "required": ["size"], "properties": {
        "size": {"type": "integer"},
        "description": {"type": ["null", "string"]},
        "state": {"type": "string", "enum": ["open", "ended"]},
        "children": {"type": "array", "items": {"$ref": "#/components/schemas/Job"}},
        "ending": {"oneOf": [
          {"type": "object", "properties": {"kind": {"const": "exit"}, "code": {"type": "number"}}},
          {"type": "object", "properties": {"kind": {"const": "lost"}}}
        ]}
      }}
    }
  }
}`

testCases('API', DOCUMENT, (...texts) => apiChanges(...texts.map((text) => reduce(JSON.parse(text)))), [
  ['another method', '"post"', '"put"', /POST \/jobs\/\{\}: is gone/],
  ['a credential that is now needed', '[]}, {}]', '[]}]', /credential none is gone/],
  ['another kind of credential', 'bearer', 'basic', /credential bearer is gone/],
  ['a renamed parameter', '"limit"', '"most"', /query limit: is gone/],
  ['a parameter that is now required', '"required": false', '"required": true', /query limit is now required/],
  ['a smaller integer', 'uint32', 'uint16', /new maximum 65535/],
  ['another default', '"default": 100', '"default": 10', /new default 10/],
  ['a body that is now required', '"requestBody": {', '"requestBody": {"required": true, ', /a body is now required/],
  ['a renamed field of a request', '"reason"', '"why"', /body.reason is gone/],
  ['a field that is now required', '["mode"]', '["mode", "reason"]', /body.reason is now required/],
  ['a value that is no longer taken', '"stop", ', '', /body.mode can no longer be "stop"/],
  ['a null that is no longer taken', '["string", "null"]', '"string"', /body.reason can no longer be null/],
  ['a lower limit', '"maxLength": 100', '"maxLength": 99', /new maxLength/],
  ['a new pattern', '"maxLength": 100', '"pattern": "^a"', /new pattern/],
  ['refusing unknown fields', '"Change": {', '"Change": {"additionalProperties": false, ', /body.\* can no longer/],
  ['another status', '"200"', '"201"', /200: is gone/],
  ['a renamed header', '"done"', '"over"', /done: is gone/],
  ['a renamed field of an answer', '"description"', '"about"', /answer.description is gone/],
  ['a lost field of a variant', ', "code": {"type": "number"}', '', /answer.ending.code is gone/],
  ['a renamed variant', '"lost"', '"missing"', /answer.ending.kind can no longer be "lost"/],
  ['a renamed value', '"ended"', '"over"', /answer.state can no longer be "ended"/],
  ['another type', '{"type": "integer"}', '{"type": "string"}', /answer.size can now be string/],
  ['a field that may now be null', '{"type": "integer"}', '{"type": ["integer", "null"]}', /answer.size can now be null/],
  ['a field that may now be missing', '["size"]', '[]', /answer.size may now be missing/],
  ['another type of item', '"items": {"$ref": "#/components/schemas/Job"}', '"items": {"type": "string"}', /children\[\] can now/],
  ['a new route', '"paths": {', '"paths": {"/new": {"get": {"responses": {}}}, '],
  ['a new field everywhere', '"properties": {', '"properties": {"added": {"type": "string"}, '],
  ['a new value everywhere', '"enum": [', '"enum": ["added", '],
  ['a higher limit', '"maxLength": 100', '"maxLength": 200'],
  ['an answer that is never null', '["null", "string"]', '"string"'],
  ['a renamed schema', 'Job"', 'JobView"'],
  ['a renamed credential', '"token"', '"bearerToken"'],
  ['values as constants', '{"enum": ["stop", "rerun"]}', '{"oneOf": [{"const": "rerun"}, {"const": "stop"}]}'],
  ['a wrapped reference', '{"$ref": "#/components/schemas/Job"}', '{"allOf": [{"$ref": "#/components/schemas/Job"}]}']
])

const HELP = `Run a job

Usage: divebell run [OPTIONS] <JOB> [ARGS]...

Commands:
  again  Run it again
  help   Print this message

Arguments:
  <JOB>      A job file
  [ARGS]...  Its arguments

Options:
  -q, --quiet          Show nothing
      --state <STATE>  [possible values: open, ended]
      --limit <LIMIT>
          How many [default: 50]

Common options:
      --endpoint <URL>  The provider [env: DIVEBELL_ENDPOINT=]
`

const helpChanges = (released, today) => [
  ...lost(subcommandsIn(released), subcommandsIn(today)),
  ...commandChanges(argumentsIn(released), argumentsIn(today))
]

testCases('help', HELP, helpChanges, [
  ['a renamed command', '  again ', '  rerun ', /again is gone/],
  ['a renamed flag', '--quiet', '--silent', /--quiet: is gone/],
  ['a lost short form', '-q, ', '    ', /short was -q/],
  ['a switch that now takes a value', '--quiet ', '--quiet <LEVEL> ', /value was none/],
  ['a lost value', 'open, ', '', /open is gone/],
  ['another default', '50', '20', /default was 50/],
  ['another variable', 'DIVEBELL_ENDPOINT', 'DIVEBELL_URL', /variable was DIVEBELL_ENDPOINT/],
  ['a flag that is now required', '[OPTIONS]', '[OPTIONS] --limit <LIMIT>', /--limit: is now required/],
  ['an argument that is now required', '[ARGS]', '<ARGS>', /argument 2: is now required/],
  ['an argument that no longer repeats', '[ARGS]...', '[ARGS]', /repeats was true/],
  ['a new flag', '\nOptions:', '\nOptions:\n      --added  New'],
  ['a new value', 'open, ', 'open, added, '],
  ['a renamed argument', '<JOB>', '<SCRIPT>']
])

const OUTPUT = '{"jobs": [{"size": 1, "name": null}, {"size": null, "name": null}]}'

testCases('output', OUTPUT, (...texts) => fieldChanges(...texts.map((text) => fieldsOf(JSON.parse(text)))), [
  ['a renamed field', '"name"', '"title"', /\$.jobs\[\].name: is gone/],
  ['another type', '1', '"1"', /was integer, and is string/],
  ['a value that is now null', '1', 'null', /was integer, and is null/],
  ['a new field', '"size"', '"added": 1, "size"'],
  ['a value in place of null', '"name": null', '"name": "count"']
])

const METRICS = '# TYPE divebell_jobs_total counter\ndivebell_jobs_total{event="admitted"} 1\n'

testCases('metrics', METRICS, (...texts) => changesOfEach(...texts.map(metricsOf), lost), [
  ['a renamed metric', 'jobs', 'tasks', /divebell_jobs_total: is gone/],
  ['another kind', 'counter', 'gauge', /the counter is gone/],
  ['a renamed label', 'event', 'what', /the label event is gone/],
  ['a new label', '{', '{door="jobs",']
])
