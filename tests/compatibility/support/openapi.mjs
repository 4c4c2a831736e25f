// Reduces an OpenAPI document to what a client relies on, and compares two of them.
import { target } from './forms.mjs'
import { changesOfEach, lost } from './release.mjs'
import { Answers, Requests } from './schemas.mjs'

const METHODS = ['get', 'put', 'post', 'delete', 'options', 'head', 'patch']
const PROSE = ['description', 'title', 'examples']

const mapValues = (object = {}, change) => Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value, key)]))

/** The names in a path's braces are never sent. */
export const withoutNames = (path) => path.replaceAll(/\{[^}]*\}/g, '{}')

function withoutProse(schema) {
  if (Array.isArray(schema)) return schema.map(withoutProse)
  if (schema?.constructor !== Object) return schema
  const keywords = Object.fromEntries(Object.entries(schema).filter(([key]) => !PROSE.includes(key)))
  // A field may itself be called `description`.
  return mapValues(keywords, (value, key) => (key === 'properties' ? mapValues(value, withoutProse) : withoutProse(value)))
}

function reduceOperation(document, path, operation) {
  const resolve = (part) => (part?.$ref ? resolve(target(document, part.$ref)) : part)
  const contents = (part) => mapValues(part?.content, (media) => withoutProse(media.schema ?? true))
  const field = ({ required = false, schema, content }) => ({ required, schema: withoutProse(schema ?? Object.values(content)[0].schema) })
  const parameterName = (parameter) => {
    if (parameter.in === 'path') return `path ${path.match(/\{[^}]*\}/g).indexOf(`{${parameter.name}}`) + 1}`
    return `${parameter.in} ${parameter.in === 'header' ? parameter.name.toLowerCase() : parameter.name}`
  }
  const credential = (name) => {
    const scheme = resolve(document.components.securitySchemes[name])
    return (scheme.type === 'http' ? scheme.scheme : `${scheme.in} ${scheme.name}`).toLowerCase()
  }
  const answer = (response) => {
    const headers = Object.entries(response.headers ?? {}).map(([name, header]) => [name.toLowerCase(), field(resolve(header))])
    return { content: contents(response), headers: Object.fromEntries(headers) }
  }

  const parameters = [...(document.paths[path].parameters ?? []), ...(operation.parameters ?? [])].map(resolve)
  const security = operation.security ?? document.security ?? []
  const body = resolve(operation.requestBody)
  return {
    credentials: (security.length > 0 ? security : [{}]).map((choice) => Object.keys(choice).map(credential).sort().join(' and ') || 'none'),
    parameters: Object.fromEntries(parameters.map((parameter) => [parameterName(parameter), field(parameter)])),
    needsBody: body?.required ?? false,
    bodies: contents(body),
    answers: mapValues(operation.responses, (response) => answer(resolve(response)))
  }
}

/** `operations` by method and path, and the `schemas` that their `$ref`s point at. */
export function reduce(document) {
  const operations = {}
  for (const [path, item] of Object.entries(document.paths)) {
    for (const method of METHODS.filter((name) => name in item)) {
      operations[`${method.toUpperCase()} ${withoutNames(path)}`] = reduceOperation(document, path, item[method])
    }
  }
  return { operations, schemas: mapValues(document.components.schemas, withoutProse) }
}

function requestChanges(released, today, requests) {
  const required = Object.keys(today.parameters).filter((name) => today.parameters[name].required && !released.parameters[name]?.required)
  if (today.needsBody && !released.needsBody) required.push('a body')
  return [
    ...lost(released.credentials, today.credentials).map((change) => `the credential ${change}`),
    ...required.map((name) => `${name} is now required`),
    ...changesOfEach(released.parameters, today.parameters, (was, is) => requests.changes(was.schema, is.schema, 'value')),
    ...changesOfEach(released.bodies, today.bodies, (was, is) => requests.changes(was, is, 'body'))
  ]
}

function answerChanges(released, today, answers) {
  const ofHeader = (was, is) => (was.required && !is.required ? ['may now be missing'] : answers.changes(was.schema, is.schema, 'value'))
  return [
    ...changesOfEach(released.content, today.content, (was, is) => answers.changes(was, is, 'answer')),
    ...changesOfEach(released.headers, today.headers, ofHeader)
  ]
}

/** What would break a client, between two results of `reduce`. */
export function apiChanges(released, today) {
  const documents = [released, today].map(({ schemas }) => ({ components: { schemas } }))
  const requests = new Requests(...documents)
  const answers = new Answers(...documents)
  return changesOfEach(released.operations, today.operations, (was, is) => [
    ...requestChanges(was, is, requests),
    ...changesOfEach(was.answers, is.answers, (before, now) => answerChanges(before, now, answers))
  ])
}
