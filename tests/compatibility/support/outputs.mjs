// The fields of a command's JSON output and the series of /metrics, in forms that can be recorded and compared.
import { typeOf } from './forms.mjs'
import { changesOfEach } from './release.mjs'

/** The type at each path. A null says nothing of a field's type, so another item of the same list wins over it. */
export function fieldsOf(value, path = '$', fields = {}) {
  const type = typeOf(value)
  if (type !== 'null' || !(path in fields)) fields[path] = type
  if (type === 'array') value.forEach((item) => fieldsOf(item, `${path}[]`, fields))
  if (type === 'object') Object.entries(value).forEach(([name, field]) => fieldsOf(field, `${path}.${name}`, fields))
  return fields
}

/** What would break a script, between two results of `fieldsOf`. */
export const fieldChanges = (released, today) =>
  changesOfEach(released, today, (was, is) => (was === 'null' || was === is ? [] : [`was ${was}, and is ${is}`]))

/** Each metric's kind and labels, by its name. */
export function metricsOf(text) {
  const metrics = {}
  for (const [, name, kind] of text.matchAll(/^# TYPE (divebell_\w+) (\w+)$/gm)) {
    const series = text.match(new RegExp(`^${name}(_count)?[{ ].*$`, 'gm')).join('\n')
    const labels = [...series.matchAll(/[{,](\w+)="/g)].map(([, label]) => `the label ${label}`)
    metrics[name] = [`the ${kind}`, ...new Set(labels)]
  }
  return metrics
}
