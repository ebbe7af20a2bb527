// Shortens names to fit their boxes, and keeps the parts that tell them apart.
/* global d3 */

function sharedStart(texts) {
  const [first] = texts;
  let length = 0;
  while (length < first.length && texts.every((text) => text[length] === first[length])) length++;
  return length;
}

const middleOut = (letters, room) => (letters.length <= room ? letters : [...letters.slice(0, (room - 1) >> 1), '…', ...letters.slice(-(room >> 1))]);

/** Cuts from each name what all of them begin and end with, except for as much of the word that differs as fits. */
function differing(names, room) {
  const start = sharedStart(names);
  const end = sharedStart(names.map((name) => name.slice(start).reverse()));
  return names.map((name) => {
    let [from, to] = [start, name.length - end];
    const cut = (a, b) => [...(a > 0 ? '…' : ''), ...name.slice(a, b), ...(b < name.length ? '…' : '')];
    const inWord = (letter = '') => /[\p{L}\p{N}]/u.test(letter);
    while (inWord(name[to]) && cut(from, to + 1).length <= room) to++;
    while (inWord(name[from - 1]) && cut(from - 1, to).length <= room) from--;
    return cut(from, to).length <= room ? cut(from, to) : middleOut(name.slice(from, to), room);
  });
}

/** Names of one pattern differ only in their numbers. Each keeps so many of its first letters, to tell the patterns apart. */
function byPattern(names, room, kept) {
  const start = sharedStart(names);
  const result = new Map();
  for (const group of d3.group(names, (name) => name.join('').replace(/\d+/g, '0')).values()) {
    const cut = group.length > 1 ? differing(group, room - kept).map((rest) => [...group[0].slice(start, start + kept), ...rest]) : [middleOut(group[0], room)];
    group.forEach((name, index) => result.set(name, cut[index]));
  }
  return names.map((name) => result.get(name));
}

/** Maps each name to a caption of at most `room` characters. Different names get different captions. */
export function captions(allNames, room) {
  const names = d3.sort(new Set(allNames));
  const result = new Map(names.map((name) => [name, name]));
  const long = names.map((name) => [...name]).filter((name) => name.length > room);
  if (!long.length) return result;
  const ways = [byPattern(long, room, 0), byPattern(long, room, 3), long.map((name) => middleOut(name, room)), differing(long, room),
    long.map((name) => middleOut([...[name[0], ...name.join('').match(/\d+/g) ?? []].join('…')], room))];
  const best = d3.greatest(ways.map((way) => way.map((letters) => letters.join(''))), (way) => new Set(way).size);
  const seen = new Map();
  best.forEach((caption, index) => {
    // Where nothing short tells two names apart, a number does.
    seen.set(caption, (seen.get(caption) ?? 0) + 1);
    const suffix = seen.get(caption) > 1 ? `#${seen.get(caption)}` : '';
    result.set(long[index].join(''), middleOut([...caption], room - suffix.length).join('') + suffix);
  });
  return result;
}
