// Finds buildings by address or id. Only an exact match is an answer; the rest are offered.

/** Letters that Unicode does not take apart into a plain letter and a mark.
 * @type {Record<string, string>} */
const PLAIN_LETTERS = { ø: "o", æ: "ae", œ: "oe", ß: "ss", đ: "d", ð: "d", ł: "l", þ: "th", ı: "i", ħ: "h", ς: "σ" };
/** Short words that stand for the same in any address. Others are found as the start of a word.
 * @type {Record<string, string>} */
const LONG_FORMS = {
  rd: "road", ave: "avenue", ln: "lane", blvd: "boulevard", hwy: "highway", pkwy: "parkway", ct: "court",
  sq: "square", cres: "crescent", tce: "terrace", gdns: "gardens", avda: "avenida", pza: "plaza",
  ctra: "carretera", pca: "praca", tv: "travessa",
};
/** Those that mean one thing after a street's name, and another before it.
 * @type {Record<string, [after: string, before: string]>} */
const TWO_FORMS = { st: ["street", "saint"], dr: ["drive", "doctor"] };
const SHORT_WORD = new RegExp(` (${Object.keys({ ...LONG_FORMS, ...TWO_FORMS }).join("|")})(?= )`, "g");
/** Scripts that set no spaces between words. */
const UNSPACED = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{sc=Thai}]/u;
/** What follows the numbers of a Japanese address, where others write hyphens. */
const COUNTERS = ["丁目", "番", "号", "の", "ー"];

/** Without case, accents and widths. @param {string} text */
function folded(text) {
  const plain = text.normalize("NFKD").toLowerCase().replace(/[\u0300-\u036f]/g, "");
  return plain.replace(/[øæœßđðłþıħς]/g, (letter) => PLAIN_LETTERS[letter]).replace(/[^\S\n]+/g, " ");
}

/** 二十三 and 二三 are both 23. @param {string} numeral */
function fromKanji(numeral) {
  let [total, digits] = [0, 0];
  for (const letter of numeral) {
    const unit = { 十: 10, 百: 100, 千: 1000 }[letter];
    if (unit) [total, digits] = [total + (digits || 1) * unit, 0];
    else digits = digits * 10 + "〇一二三四五六七八九".indexOf(letter);
  }
  return `${total + digits}`;
}

/** Each line as its words and numbers, with a space on either side of each. @param {string} text Folded. */
function spaced(text) {
  return ` ${text} `
    .replace(/['‘’ʼ`]/g, "")
    .replace(/[〇一二三四五六七八九十百千]+(?=丁|番|号|条)/g, fromKanji)
    .replace(/([0-9])番地/g, "$1番")
    .replace(/[0-9]+(?:(?:st|nd|th)\b)?/g, " $& ")
    .replace(/ (丁目)/g, " $1 ")
    .replaceAll("\n", " \n ")
    .replace(/[^\p{L}\p{M}\p{N}\n]+/gu, " ");
}

/** @param {string} words As {@link spaced} gives them. */
function inFull(words) {
  return words.replace(SHORT_WORD, (_, /** @type {string} */ word, /** @type {number} */ at) => {
    const isAfterName = /(\p{L}|[0-9]rd)$/u.test(words.slice(Math.max(at - 4, 0), at));
    return ` ${LONG_FORMS[word] ?? TWO_FORMS[word][isAfterName ? 0 : 1]}`;
  });
}

/** A test for keys that hold every word of a query, and its numbers whole and in their order. Only a
 * number that is still being typed may be the start of a longer one.
 * @param {string} words As {@link spaced} gives them. @param {boolean} isOpen Whether it ends in a digit. */
function holding(words, isOpen) {
  const [short, long] = [words, inFull(words)].map((it) => it.trim().split(" "));
  const isNumber = (/** @type {string} */ word) => /^[0-9]+$/.test(word);
  const numbers = short.flatMap((word, at) => {
    if (!isNumber(word)) return [];
    return isOpen && at === short.length - 1 ? ` ${word}` : ` ${word} `;
  });
  const others = short.flatMap((word, at) => {
    if (isNumber(word) || (at > 0 && COUNTERS.includes(word))) return [];
    return [UNSPACED.test(word) ? [word] : [` ${word}`, ` ${long[at]} `]];
  });
  return (/** @type {string} */ key) => {
    let from = 0;
    for (const number of numbers) {
      from = key.indexOf(number, from) + 1;
      if (!from) return false;
    }
    return others.every((forms) => forms.some((form) => key.includes(form)));
  };
}

/**
 * @typedef {object} Found
 * @property {?number} answer The one building that is named exactly.
 * @property {number[]} offered The best of the others.
 * @property {number} total Of the others.
 * @property {boolean} isLoose Whether these only resemble the query, which has more words than they.
 */

class Search {
  /** @param {string[]} ids @param {string[]} names Empty, or lacking, where there is none.
   * @param {boolean} byId Whether a building that has a name is found by its id too. */
  constructor(ids, names, byId) {
    const labels = ids.map((id, at) => names[at] || id);
    const hasNames = byId && names.some(Boolean);
    /** Texts as they are, folded, and as words. A column is folded in one go, which is far quicker. */
    this.columns = (hasNames ? [labels, ids] : [labels]).map((texts) => {
      const plain = folded(texts.join("\n"));
      return { texts, plain: plain.split("\n"), keys: inFull(spaced(plain)).split("\n") };
    });
    this.isId = (/** @type {number} */ column, /** @type {number} */ at) => column > 0 || !names[at];
  }

  /** @param {string} query @param {number} most @returns {Found} */
  find(query, most) {
    const [typed, plain] = [query.trim(), folded(query).trim()];
    const words = spaced(plain);
    const [key, hasWords] = [inFull(words), words.trim() !== ""];
    const holds = holding(words, /[0-9]$/.test(folded(query)));
    const [labels, ids] = this.columns;
    /** From 0 to 2 it is exact. An id is a code, in which punctuation counts.
     * @param {number} column @param {number} at */
    const rankIn = (column, at) => {
      const { texts, plain: plains, keys } = this.columns[column];
      if (plains[at] === plain) return texts[at] === typed ? 0 : 1;
      if (!hasWords || !holds(keys[at])) return Infinity;
      if (keys[at] === key) return this.isId(column, at) && !/\p{L}{3}|[^ -~]/u.test(plain) ? 3 : 2;
      return column ? 6 : keys[at].includes(key) ? (keys[at].startsWith(key) ? 3 : 4) : 5;
    };
    /** @type {number[][]} */
    const ranks = Array.from({ length: 7 }, () => []);
    let namesakes = 0;
    for (let at = 0; at < labels.texts.length; at++) {
      const isLabel = ids && plain.endsWith(")") && plain === `${labels.plain[at]} (${ids.plain[at]})`;
      const byLabel = isLabel ? 0 : rankIn(0, at);
      if (byLabel > 2 && byLabel < 5 && !this.isId(0, at)) namesakes++;
      ranks[ids ? Math.min(byLabel, rankIn(1, at)) : byLabel]?.push(at);
    }
    const exact = ranks.slice(0, 3).find((rank) => rank.length) ?? [];
    // A bare number that is an id may just as well be the start of an address.
    const isDoubtful = /^[0-9]+$/.test(plain) && namesakes > 0;
    const answer = exact.length === 1 && !isDoubtful ? exact[0] : null;
    let others = ranks.flat().slice(answer === null ? 0 : 1);
    const isLoose = answer === null && !others.length;
    if (isLoose) others = labels.keys.flatMap((it, at) => (key.includes(it) && !this.isId(0, at) && /\p{L}/u.test(it) ? at : []));
    return { answer, offered: others.slice(0, most), total: others.length, isLoose };
  }
}
