// Generated inputs for the page's benchmarks, the same on every run.

const WORDS = 5_000;

function generator() {
  let state = 1;
  return (below) => (state = (state * 48_271) % 2_147_483_647) % below;
}

/** 2,000 sentences of about 45 nodes. */
export function treebank() {
  const random = generator();
  const noun = (depth) => (depth > 0 && random(3) ? `(NP ${noun(depth - 1)} (PP (P of) ${noun(depth - 1)}))` : `(NP (D the) (N w${random(WORDS)}))`);
  return Array.from({ length: 2_000 }, () => `(S ${noun(2)} (VP (V saw) ${noun(2)}))`).join("\n");
}

const forEachWord = (rule) => Array.from({ length: WORDS }, (_, i) => rule(i)).join("\n");

/** About 5,000 rules on each bench, with the inputs that they are for. */
export function largeWorkspaces() {
  const [input, random] = [treebank(), generator()];
  const noun = () => `the w${random(WORDS)}`;
  return {
    gncn: { input, rules: `s = (S NP↓ (VP (V saw) NP↓))\nn = (NP (D the) N↓)\np = (NP NP* (PP (P of) NP↓))\n${forEachWord((i) => `t${i} = (N w${i})`)}` },
    automata: {
      input,
      rules: `Final States s\nthe -> x\nof -> x\nsaw -> x\nD(x) -> d\nP(x) -> p\nV(x) -> v\nN(w) -> n\nNP(d,n) -> np\nNP(np,pp) -> np\nPP(p,np) -> pp\nVP(v,np) -> vp\nS(np,vp) -> s\n${forEachWord((i) => `w${i} -> w`)}`,
    },
    xtop: {
      input,
      rules: `q\nq.S(x0: VP(V(saw) x1:)) -> S(q.x0 q.x1 sah)\nq.NP(D(the) x0:) -> NP(q.x0)\nq.NP(x0: PP(P(of) x1:)) -> NP(q.x1 no q.x0)\n${forEachWord((i) => `q.N(w${i}) -> N(v${i}) # 0.5`)}`,
    },
    ttt: { input, rules: forEachWord((i) => `(/ (NP _! (N w${i})) (NP-${i % 7} _! (N v${i})))`) },
    stcg: {
      input: Array.from({ length: 2_000 }, () => `${noun()} of ${noun()} saw ${noun()}`).join("\n"),
      rules: `start S\nS: <P|Q (NP $A)> 1:saw <P|Q (NP $B)> ~ (S (NP $A) 1:saw (NP $B))\nQ: <P (NP $A)> 1:of <P|Q (NP $B)> ~ (NP (NP $A) 1:of (NP $B))\nclass noun = ${forEachWord((i) => `w${i}`).replaceAll("\n", " ")}\nP: 1:the 2:noun ~ (NP 1:the 2:noun)\n${forEachWord((i) => `T${i}: 1:u${i} ~ (N 1:u${i})`)}`,
    },
  };
}

/** A tree of about 10,000 nodes for the same rules. */
export function largeTree() {
  const random = generator();
  const noun = (nouns) => (nouns > 1 ? `(NP ${noun(nouns >> 1)} (PP (P of) ${noun(nouns - (nouns >> 1))}))` : `(NP (D the) (N w${random(WORDS)}))`);
  return `(S ${noun(556)} (VP (V saw) ${noun(556)}))`;
}

/** 28 clean-up rules, and as many trees as the Wall Street Journal part of the Penn Treebank has, pretty-printed. */
export function largeCorpus() {
  const random = generator();
  const prepositions = ["of", "in", "for", "with", "on", "at", "by", "from", "to", "as"];
  const noun = (depth, pad) => {
    const base = `(NP (DT ${random(2) ? "the" : "a"})${random(2) ? ` (JJ j${random(500)})` : ""} (${random(4) ? "NN" : "NNS"} w${random(WORDS)}))`;
    return depth > 0 && random(5) < 3 ? `(NP ${base}\n${pad}(PP (IN ${prepositions[random(10)]})\n${pad}  ${noun(depth - 1, `${pad}    `)}))` : base;
  };
  const sentence = () => `( (S\n    ${noun(4, "      ")}\n    (VP (VBD v${random(300)})\n      ${noun(6, "        ")}\n      (PP (IN on) ${noun(1, "        ")}))\n    (. .)))`;
  const rules = [
    ...prepositions.map((it) => `(/ (PP (IN ${it}) _+) (PP-${it.toUpperCase()} (IN ${it}) _+))`),
    ...Array.from({ length: 15 }, (_, i) => `(/ (VP (VBD v${i}) _* (NP _+) _*1) (VP-${i} (VBD v${i}) _* (NP _+) _*1))`),
    "(/ (S _+ (. _!)) (S _+))",
    "(/ (NP (DT a) (* (JJ _!)) (NN _!1)) (NP-INDEF (DT a) * (NN _!1)))",
    "(/ (NP (DT the) _* (NNS _!)) (NP-DEF (DT the) _* (NNS _!)))",
  ];
  return { rules: rules.join("\n"), input: Array.from({ length: 46_000 }, sentence).join("\n") };
}

export const asFile = (bench, { rules, input }) => `treelab workspace 1\nbench: ${bench}\ntitle: Large\n\n--- rules\n${rules}\n\n--- input\n${input}\n`;
