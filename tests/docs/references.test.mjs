// Whatever the manual names exists, and it names whatever a reader must be able to find.
import assert from 'node:assert/strict'
import { execFileSync } from 'node:child_process'
import { basename, dirname, join } from 'node:path'
import { test } from 'node:test'
import { PAGES, SOURCES, all, blocks, codeSpans, exists, filesIn, links, prose, read, rows } from './manual.mjs'

const sorted = (names) => [...new Set(names)].sort()
const namesIn = (table) => table.flatMap(([first]) => all(first, /`([^`]+)`/g))

/** `faults` gives what is wrong with one of the things that `find` finds on a page. */
function assertSound(find, faults, pages = PAGES) {
  const found = pages.flatMap((page) => find(page).map((thing) => [page, thing]))
  assert.notEqual(found.length, 0)
  assert.deepEqual(found.flatMap(([page, thing]) => faults(thing, page).map((fault) => `${page}: ${fault}`)), [])
}

const SETTINGS = namesIn(rows('docs/settings.md', 'Settings'))

test('the table has each setting that the code reads, once, and no other', () => {
  const code = [...SOURCES.values()].join()
  const ours = all(code, /"((?:DIVEBELL|OTEL)_[A-Z0-9_]+)"/g)
  const others = all(code, /(?:\bvars\s*\.\w+\(|\bself\.read\(|\(vars, |env::var\w*\(|Error::new\(|\benv = )\s*"([A-Z]+_[A-Z0-9_]+)"/g)
  // The command sets this one for itself.
  const named = sorted([...ours, ...others]).filter((name) => name !== 'DIVEBELL_ENV_FILE_READ')
  const unread = SETTINGS.filter((name, index) => !named.includes(name) || SETTINGS.indexOf(name) !== index)
  assert.deepEqual({ missing: named.filter((name) => !SETTINGS.includes(name)), unread }, { missing: [], unread: [] })
})

test('every setting that a page or a template names is in the table', () => {
  const files = [...PAGES.filter((page) => page !== 'tests/README.md'), 'template.yaml', ...filesIn('infra', '.yaml')]
  assertSound((file) => all(read(file), /\b(DIVEBELL_[A-Z0-9_]+)/g), (name) => (SETTINGS.includes(name) ? [] : [name]), files)
})

test('the table of environments has each field', () => {
  const [fields] = all(SOURCES.get('shared/src/environment.rs'), /pub struct Environment \{([^}]*)\}/g)
  const names = [...fields.matchAll(/(?:rename = "(\w+)".*\s+)?pub (\w+):/g)].map(
    ([, renamed, name]) => renamed ?? name.replace(/_(.)/g, (_, letter) => letter.toUpperCase())
  )
  assert.deepEqual(sorted(namesIn(rows('docs/settings.md', 'Environments'))), sorted(names))
})

test('the deployment page has each parameter of the template', () => {
  const parameters = all(read('template.yaml').split(/^Parameters:$/m)[1].split(/^\w/m)[0], /^ {2}(\w+):$/gm)
  assertSound(() => parameters, (name, page) => (codeSpans(page).includes(name) ? [] : [name]), ['docs/deploy.md'])
})

test('the deployment page says what to do for each alarm', () => {
  const alarms = filesIn('infra', '.yaml').flatMap((path) => all(read(path), /AlarmName: !Sub \$\{ProviderStack\}-(\S+)/g))
  const names = alarms.map((name) => name.replace('${Pool}', 'POOL'))
  assertSound(() => names, (name, page) => (codeSpans(page).includes(name) ? [] : [name]), ['docs/deploy.md'])
})

test('relative links lead to files, and to headings in them', () => {
  const anchors = (page) => all(prose(page), /^#+ (.*)$/gm).map((text) => text.toLowerCase().replace(/[^\w -]/g, '').replaceAll(' ', '-'))
  assertSound(
    (page) => links(page).filter(({ target }) => !/^\w+:/.test(target)),
    ({ target }, page) => {
      const [path, anchor] = target.split('#')
      const file = path ? join(dirname(page), path) : page
      return exists(file) && (!anchor || anchors(file).includes(anchor)) ? [] : [target]
    }
  )
})

test('paths of the checkout exist', () => {
  const isPath = (text) => /^(cli|docs|examples|functions|infra|shared|tests|worker)\/[a-z0-9_./-]*$/.test(text)
  assertSound((page) => codeSpans(page).filter(isPath), (path) => (exists(path) ? [] : [path]))
})

test("the README's table has every page", () => {
  const listed = rows('README.md', 'The manual').flatMap(([first]) => all(first, /\((.*)\)/g))
  assert.deepEqual(filesIn('docs', '.md').filter((page) => !listed.includes(page)), [])
})

test('tests/README.md has every suite, and every variable of the runner', () => {
  const suites = filesIn('tests/suites', '.sh').map((path) => basename(path, '.sh'))
  const variables = ['tests/run', ...filesIn('tests/support', '.sh')].flatMap((path) => all(read(path), /\b(TESTS_[A-Z_]+)/g))
  const listed = namesIn([...rows('tests/README.md', 'Suites'), ...rows('tests/README.md', 'Variables')])
  assert.deepEqual([...suites, ...variables].filter((name) => !listed.includes(name)), [])
})

test('each guarantee names a test, and each such test exists', () => {
  const page = 'docs/reliability.md'
  const guarantees = prose(page).match(/^\| (?!Guarantee).*$/gm)
  assert.deepEqual(guarantees.filter((row) => !row.includes('](../tests/')), [])
  const TITLES = { rs: /#\[(?:tokio::)?test\b.*\n(?:async )?fn (\w+)/g, mjs: /^\s*(?:test|describe)\((.*)/gm }
  const titles = (path) => all(read(path), TITLES[path.split('.').at(-1)])
  assertSound(
    () => links(page).filter(({ target }) => target.startsWith('../tests/')),
    ({ text, target }) => (titles(join('docs', target)).some((title) => title.includes(text)) ? [] : [text]),
    [page]
  )
})

test('every page with `sh` blocks is followed by a suite', () => {
  const followed = filesIn('tests/suites', '.sh').flatMap((path) => all(read(path), /^follow_page (\S+)/gm))
  assert.deepEqual(PAGES.filter((page) => blocks(page, 'sh').length > 0 && !followed.includes(page)), [])
})

test('commands and flags exist, also where they cannot be run', () => {
  const helps = new Map()
  const help = (path) => helps.get(path) ?? helps.set(path, execFileSync('divebell', ['help', ...path.split(' ').filter(Boolean)]).toString()).get(path)
  const commands = (path) => all(/^Commands:\n([^]*?)\n\n/m.exec(help(path))?.[1] ?? '', /^ {2}([\w-]+)/gm)
  const faults = (line) => {
    let path = ''
    const words = line.split(/\s+/).filter(Boolean)
    for (const [index, word] of words.entries()) {
      if (commands(path).includes(word)) path += ` ${word}`
      else if (commands(path).length > 0 && /^[a-z-]+$/.test(word) && !word.startsWith('-') && !words[index - 1]?.startsWith('--')) return [line]
    }
    const flags = [...all(help(path), /^ +(?:-\w, )?(--[\w-]+)/gm), '--help']
    return all(line, /(?<![\w-])(--[a-z][\w-]*)/g).every((flag) => flags.includes(flag)) ? [] : [line]
  }
  const printed = (page) => [...blocks(page, 'sh', 'bash'), ...codeSpans(page).map((text) => text.replaceAll('\n', ' '))]
  assertSound((page) => printed(page).flatMap((text) => all(text, /(?:^|[|;(&]|=\S+) *divebell ([^|;)&#\n]*)/gm)), faults)
})
