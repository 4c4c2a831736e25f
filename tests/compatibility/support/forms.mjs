// Spells a JSON Schema as a flat list of forms, so that its names and its nesting no longer matter.
// A form has one `type` or one `const`, and no `$ref`, `allOf`, `anyOf`, `oneOf` or `enum` of its own.

const TYPES = ['null', 'boolean', 'number', 'string', 'array', 'object']
export const LOWER_LIMITS = ['minimum', 'exclusiveMinimum', 'minLength', 'minItems', 'minProperties']
export const UPPER_LIMITS = ['maximum', 'exclusiveMaximum', 'maxLength', 'maxItems', 'maxProperties']
const NESTED = ['items', 'additionalProperties', 'propertyNames']

export function typeOf(value) {
  if (value === null) return 'null'
  if (Array.isArray(value)) return 'array'
  return Number.isInteger(value) ? 'integer' : typeof value
}

export const isWithin = (type, wider) => type === wider || (type === 'integer' && wider === 'number')

/** What a `$ref` in this document points at. */
export function target(document, reference) {
  const keys = reference.split('/').slice(1).map((key) => key.replaceAll('~1', '/').replaceAll('~0', '~'))
  const found = keys.reduce((value, key) => value?.[key], document)
  if (found === undefined) throw new Error(`${reference} leads nowhere`)
  return found
}

/** The form that a value of both forms has, in a list that is empty if there is none. */
function intersect(one, other) {
  if (!isWithin(one.type, other.type) && !isWithin(other.type, one.type)) return []
  if ('const' in one && 'const' in other && one.const !== other.const) return []
  const form = { ...one, ...other, type: isWithin(one.type, other.type) ? one.type : other.type }
  const inBoth = (key) => key in one && key in other
  for (const key of LOWER_LIMITS.filter(inBoth)) form[key] = Math.max(one[key], other[key])
  for (const key of UPPER_LIMITS.filter(inBoth)) form[key] = Math.min(one[key], other[key])
  for (const key of NESTED.filter(inBoth)) form[key] = one[key] && other[key] && { allOf: [one[key], other[key]] }
  if (inBoth('required')) form.required = [...one.required, ...other.required]
  if (inBoth('properties')) {
    form.properties = { ...one.properties }
    for (const [name, schema] of Object.entries(other.properties)) {
      form.properties[name] = name in one.properties ? { allOf: [one.properties[name], schema] } : schema
    }
  }
  return [form]
}

/** The limits that a format such as `uint32` stands for. */
function rangeOf(format) {
  const [, unsigned, bits] = /^(u?)int(\d+)$/.exec(format) ?? []
  if (!bits) return []
  const size = 2 ** bits
  return [unsigned ? { minimum: 0, maximum: size - 1 } : { minimum: -size / 2, maximum: size / 2 - 1 }]
}

export function formsOf(document, schema = true) {
  if (schema === false) return []
  const { $ref, allOf = [], anyOf, oneOf, enum: values, type = TYPES, format, ...rest } = schema === true ? {} : schema
  const formsBelow = (nested) => formsOf(document, nested)
  const constant = (value) => ({ type: typeOf(value), const: value })

  const conditions = [...allOf, ...rangeOf(format)].map(formsBelow)
  if ($ref) conditions.push(formsBelow(target(document, $ref)))
  if (anyOf) conditions.push(anyOf.flatMap(formsBelow))
  if (oneOf) conditions.push(oneOf.flatMap(formsBelow))
  if (values) conditions.push(values.map(constant))
  if ('const' in rest) conditions.push([constant(rest.const)])

  let forms = [type].flat().map((one) => ({ ...rest, type: one }))
  for (const choices of conditions) {
    forms = forms.flatMap((form) => choices.flatMap((choice) => intersect(form, choice)))
  }
  return forms
}
