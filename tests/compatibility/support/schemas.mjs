// Compares a released JSON Schema with today's. Each method lists the changes that would break a client.
import { isDeepStrictEqual } from 'node:util'
import { LOWER_LIMITS, UPPER_LIMITS, formsOf, isWithin } from './forms.mjs'

/** Keywords that narrow a request, and that can only be compared as they are written. */
const OPAQUE = ['pattern', 'multipleOf', 'uniqueItems', 'not', 'if', 'contains', 'dependentRequired', 'unevaluatedProperties']

const show = (form) => ('const' in form ? JSON.stringify(form.const) : form.type)
const shortest = (lists) => lists.toSorted((one, other) => one.length - other.length)[0]
const itemAt = (form, index) => form.prefixItems?.[index] ?? form.items
const allowsValue = (form, other) => !('const' in form) || form.const === other.const

class Comparison {
  #open = new Set()

  /** The documents in which each side's `$ref`s are looked up. */
  constructor(released, today) {
    this.documents = { released, today }
  }

  changes(released, today, at) {
    // A schema may contain itself, and `true` allows lists and objects of anything.
    const pair = JSON.stringify([released, today])
    if (this.#open.has(pair)) return []
    this.#open.add(pair)
    const changes = this.ofForms(formsOf(this.documents.released, released), formsOf(this.documents.today, today), at)
    this.#open.delete(pair)
    return changes
  }

  /** The changes against the closest of today's forms that could stand for this one. */
  ofClosest(form, candidates, at) {
    if (candidates.length === 0) return [`${at} can no longer be ${show(form)}`]
    return shortest(candidates.map((candidate) => this.ofForm(form, candidate, at)))
  }

  ofItems(released, today, at) {
    const last = Math.max(released.prefixItems?.length ?? 0, today.prefixItems?.length ?? 0)
    const indexes = [...Array(Math.min(last + 1, released.maxItems ?? Infinity)).keys()]
    return indexes.flatMap((index) => this.changes(itemAt(released, index), itemAt(today, index), `${at}[${index < last ? index : ''}]`))
  }

  ofFields(released, today, at) {
    const named = Object.entries(released.properties ?? {}).flatMap(([name, schema]) =>
      name in (today.properties ?? {}) ? this.changes(schema, today.properties[name], `${at}.${name}`) : [`${at}.${name} is gone`]
    )
    if (released.additionalProperties === false) return named
    return [...named, ...this.changes(released.additionalProperties, today.additionalProperties, `${at}.*`)]
  }
}

/** Whatever was valid is still valid, and no field has gone. */
export class Requests extends Comparison {
  ofForms(released, today, at) {
    const takes = (form) => (candidate) => isWithin(form.type, candidate.type) && allowsValue(candidate, form)
    return released.flatMap((form) => this.ofClosest(form, today.filter(takes(form)), at))
  }

  ofForm(released, today, at) {
    const narrowed = [
      ...LOWER_LIMITS.filter((key) => today[key] > (released[key] ?? -Infinity)),
      ...UPPER_LIMITS.filter((key) => today[key] < (released[key] ?? Infinity)),
      ...OPAQUE.filter((key) => key in today && !isDeepStrictEqual(released[key], today[key]))
    ]
    const changes = narrowed.map((key) => `${at} has the new ${key} ${JSON.stringify(today[key])}`)
    if ('default' in released && 'default' in today && !keepsDefault(released.default, today.default)) {
      changes.push(`${at} has the new default ${JSON.stringify(today.default)}`)
    }
    if (released.type === 'array') changes.push(...this.ofItems(released, today, at))
    if (released.type === 'object') {
      const required = (today.required ?? []).filter((name) => !released.required?.includes(name))
      changes.push(...required.map((name) => `${at}.${name} is now required`), ...this.ofFields(released, today, at))
    }
    return changes
  }
}

/** A default that is an object gains the defaults of new fields. */
function keepsDefault(released, today) {
  if (released?.constructor !== Object) return isDeepStrictEqual(released, today)
  return Object.keys(released).every((name) => keepsDefault(released[name], today?.[name]))
}

/** Every field stays with its type, and so does every named value. New fields, values and variants may come. */
export class Answers extends Comparison {
  ofForms(released, today, at) {
    const isOfReleasedType = (form) => released.some((one) => isWithin(form.type, one.type))
    const added = today.filter((form) => !isOfReleasedType(form)).map((form) => `${at} can now be ${form.type}`)
    const gives = (form) => (candidate) => isWithin(candidate.type, form.type) && allowsValue(candidate, form)
    // An answer may become more exact, as by never being null. A client misses only what had a name.
    const hasNames = (form) => ['const', 'properties', 'items', 'prefixItems'].some((key) => key in form)
    const kept = released.filter((form) => hasNames(form) || today.some(gives(form)))
    const changed = kept.flatMap((form) => this.ofClosest(form, today.filter(gives(form)), at))
    return [...new Set([...added, ...changed])]
  }

  ofForm(released, today, at) {
    if (released.type === 'array') return this.ofItems(released, today, at)
    if (released.type !== 'object') return []
    const optional = (released.required ?? []).filter((name) => today.properties?.[name] && !today.required?.includes(name))
    return [...optional.map((name) => `${at}.${name} may now be missing`), ...this.ofFields(released, today, at)]
  }
}
