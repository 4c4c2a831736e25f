// Reads what a command takes from its short help, and compares two readings.
import { changesOfEach, lost } from './release.mjs'

const OPTION = /^(?:(-\w), )?(--[\w-]+)(?:[ =](<\S+>)|[ ]?(\[=?<\S+>\]))?/
const POSITIONAL = /^([<[]).*?[>\]](\.\.\.)?(?: {2}|$)/

/** The entries under the headings that match, each on one line. */
function entries(help, headings) {
  const sections = help.split('\n\n').filter((section) => headings.test(section.split('\n')[0]))
  return sections.flatMap((section) => section.replaceAll(/\n {8,}/g, '  ').split('\n').slice(1).map((line) => line.trim()).filter(Boolean))
}

function notes(entry) {
  const note = (name) => new RegExp(`\\[${name}: ([^\\]]*)\\]`).exec(entry)?.[1]
  const fallback = note('default')
  return {
    // A default of several words is a description, which may be reworded.
    default: fallback?.includes(' ') ? undefined : fallback,
    variable: note('env')?.split('=')[0],
    values: note('possible values')?.split(', ')
  }
}

export const subcommandsIn = (help) => entries(help, /^Commands:$/).map((entry) => entry.split(' ')[0]).filter((name) => name !== 'help')

/** Options by their long names, and positional arguments by their places, since their names are never typed. */
export function argumentsIn(help) {
  const usage = /^Usage: (.*)$/m.exec(help)[1].split(' ')
  const found = {}
  for (const [index, entry] of entries(help, /^Arguments:$/).entries()) {
    const [, bracket, dots] = POSITIONAL.exec(entry)
    found[`argument ${index + 1}`] = { required: bracket === '<' || undefined, repeats: Boolean(dots), ...notes(entry) }
  }
  for (const entry of entries(help, /^(?!Commands|Arguments|Usage)[\w ]+:$/).filter((line) => OPTION.test(line))) {
    const [, short, long, needed, optional] = OPTION.exec(entry)
    const value = (needed && 'needed') ?? (optional && 'optional') ?? 'none'
    found[long] = { short, value, required: usage.includes(long) || undefined, ...notes(entry) }
  }
  return found
}

function argumentChanges(released, today) {
  const changed = ['short', 'default', 'variable'].filter((key) => released[key] && released[key] !== today[key])
  if (released.repeats && today.repeats === false) changed.push('repeats')
  if (released.value !== today.value && !(released.value === 'needed' && today.value === 'optional')) changed.push('value')
  return [
    ...changed.map((key) => `${key} was ${released[key]}, and is ${today[key]}`),
    ...(today.values ? lost(released.values ?? ['any other value'], today.values) : [])
  ]
}

/** What would break a script, between two results of `argumentsIn`. */
export function commandChanges(released, today) {
  const required = Object.keys(today).filter((name) => today[name].required && !released[name]?.required)
  return [...changesOfEach(released, today, argumentChanges), ...required.map((name) => `${name}: is now required`)]
}
