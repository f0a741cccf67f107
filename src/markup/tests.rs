use super::notes;
use crate::draw::export::escape_xml;

#[test]
fn markdown_and_maths_are_set() {
    let html = notes(
        "# Week 3\n\nA **bold**, *slanted* [link](https://example.org) to α1 and $x^2$.\n\n- one\n- `two`",
    );
    for part in [
        "<h2>Week 3</h2>",
        "<strong>bold</strong>",
        "<em>slanted</em>",
        "<a href=\"https://example.org\">link</a>",
        "α<sub>1</sub>",
        "<msup><mi>x</mi><mn>2</mn></msup>",
        "<li><code>two</code></li>",
    ] {
        assert!(html.contains(part), "{part} in {html}");
    }
}

#[test]
fn maths_is_read_as_lecture_notes_have_it() {
    assert_eq!(notes(r"So \( x^2 \) and \[y\] hold"), notes("So $x^2$ and $$y$$ hold"));
    assert!(notes(r"`a \(x\)`").contains(r"<code>a \(x\)</code>"));
    assert_eq!(notes("\\[\nx = a % first\n- b\n+ c\n\\]"), notes("$$x = a - b + c$$"));
    let table = notes("| size | subsets |\n|---|---|\n| $|Q|$ | $2^{|Q|}$ |");
    assert_eq!(table.matches("<td><math>").count(), 2, "{table}");
    let rows = notes("\\begin{align}\nx &= 1 \\label{x} \\\\\ny &= 2 \\nonumber\n\\end{align}");
    assert_eq!(rows.matches("<mtr").count(), 2, "{rows}");
    assert!(notes("the $i$th child").contains("</math>th child"));
    assert!(notes("It is $x$, and").ends_with("</math>,</span> and</p>\n"));
}

#[test]
fn a_long_formula_can_break_after_its_outer_relations_and_loses_nothing() {
    let html = notes(r"$L = \{ f(s, t) \mid \frac{a = b}{c} \in Q_f \}$");
    let text = |html: &str| {
        String::from_iter(html.split('<').filter_map(|it| Some(it.split_once('>')?.1)))
    };
    let lines = Vec::from_iter(html.trim().split("<wbr>").map(text));
    assert_eq!(lines, ["L=", "{f(s,t)∣", "a=bc∈", "Qf}"]);
}

#[test]
fn the_fields_plain_text_and_all_that_could_run_stay_as_typed() {
    for text in [
        "The feet A* and B* meet at a*b*c, under *T*-1, *PRO* and *e*.",
        "Both _* and _! bind, as do _+ and _?, x_1 and y_2.",
        "It copies $A, $B and ($N,$V) for $5 or $6.",
        "The state <q,p> reads <NP> &amp; f\\(x\\) [S [NP](she)].",
        "<script>alert(1)</script>",
        "<img src=x onerror=alert(1)>",
        "[here](javascript:alert(1)) and [there](JaVaScRiPt:x) and <javascript:alert(1)>",
        "$\\unknown{<b>}$",
    ] {
        assert_eq!(
            notes(text).replace('"', "&quot;").trim_end(),
            format!("<p>{}</p>", escape_xml(text))
        );
    }
    assert!(!notes("![a](https://example.org/a.png)").contains("<img"));
    let html = notes(&format!(
        "$\\text{{<img src=x>}} \\href{{javascript:x}}{{y}}$ $\\text{{<img src=x>}}$ ${}$",
        "{".repeat(100_000)
    ));
    assert!(!html.contains("<img") && !html.contains("href="), "{html}");
}

/// The text of a piece of HTML, and the names of its elements and attributes.
fn parts(html: &str) -> (String, Vec<String>) {
    let html = html.replace("<wbr>", "").replace("&nbsp;", " ");
    let xml = format!("<all>{html}</all>");
    let document =
        roxmltree::Document::parse(&xml).unwrap_or_else(|error| panic!("{error}: {xml}"));
    let nodes = || document.descendants();
    let names = nodes().flat_map(|node| {
        node.attributes().map(|attribute| attribute.name()).chain([node.tag_name().name()])
    });
    let text = nodes().filter(|node| node.is_text()).filter_map(|node| node.text());
    (text.collect(), names.map(String::from).collect())
}

#[test]
fn nothing_typed_in_a_formula_becomes_an_element_or_an_attribute() {
    let commands = [
        "",
        "operatorname",
        "operatorname*",
        "text",
        "textbf",
        "texttt",
        "mathrm",
        "mathit",
        "mathop",
        "tag",
        "label",
        "color",
        "hspace",
        "textcolor",
        "left",
        "big",
        "not",
        "begin{array}",
    ];
    // The formulas have no fraction, and no `accent`, of their own.
    let pieces = [
        "<",
        ">",
        "\\textless ",
        "\\lt ",
        "\"",
        "/",
        "=",
        " ",
        "x",
        "\\&",
        "m",
        "mfrac",
        "<mfrac>",
        "</mo>",
        "<m/onclick=x>",
        "<mi accent=\"true\">",
        "\" accent=\"",
        "<img src=x>",
        "<!--",
    ];
    let (mut random, mut set) = (fastrand::Rng::with_seed(23), 0);
    for _ in 0..4_000 {
        let typed = String::from_iter((0..random.usize(1..5)).flat_map(|_| random.choice(pieces)));
        let command = random.choice(commands).unwrap();
        let tex = if command.is_empty() { typed } else { format!("\\{command}{{{typed}}}") };
        let (text, names) = parts(&notes(&format!("${tex}y$")));
        let is_typed =
            |name: &String| ["m", "mfrac", "img", "onclick", "accent", "src"].contains(&&**name);
        assert!(!names.iter().any(is_typed), "{tex}: {names:?}");
        assert!(
            text.matches(['<', '≮']).count() >= tex.matches('<').count() || command == "label",
            "{tex}: {text}"
        );
        set += usize::from(names.iter().any(|name| name == "math"));
    }
    assert!(set > 1_000, "{set}");
}

#[test]
fn styled_text_and_operators_are_set() {
    let html = notes(r"$\textbf{a} \texttt{b<} \operatorname{yield}(t) < \color{red} 2$");
    for part in ["<b>a</b>", "<code>b&lt;</code>", ">yield</mo>", "&lt;</mo>", "color:#"] {
        assert!(html.contains(part), "{part} in {html}");
    }
}

#[test]
fn markdown_takes_nothing_out_of_a_task() {
    for text in [
        "Accept (a|b)*a(a|b)* and {a,b}*ab{a,b}* and .*ab.* too.",
        "Bind _*x and _* or (*x A B)* in *pro*-1 of __init__.",
        "[q0]: even\n[q1]: odd",
        "[unused]: https://example.org",
        ">= 2 states\n+ one more",
        "Both `` and the later `` open a quote.",
        "![a tree](tree.png) when $n % 2$ or \\(n % 2\\) is 0",
    ] {
        assert_eq!(parts(&notes(text)).0.trim_end(), text);
    }
    let table =
        notes("| rule | why |\n|---|---|\n| `S -> a | b` | last |\n| T -> a | b | **more** |");
    assert!(table.contains("<td><code>S -&gt; a | b</code></td><td>last</td>"), "{table}");
    assert!(table.contains("<td>b | <strong>more</strong></td>"), "{table}");
    assert!(notes("2. b -> q\n7. c -> q").contains("<li value=\"7\">c"));
    assert!(notes("```S -> a\nT -> b\n```").contains("<code>S -&gt; a\nT -&gt; b\n</code>"));
    assert!(notes("# The symbol #").contains("The symbol #</h2>"));
    assert!(notes("See [it][1].\n\n[1]: https://example.org").ends_with(">it</a>.</p>\n"));
}

#[test]
fn whatever_is_typed_every_word_and_sign_that_is_no_mark_is_shown() {
    let pieces = [
        "\n",
        "\n",
        "\n\n",
        " ",
        " ",
        "|",
        "| a | b |\n|---|---|\n",
        "`",
        "*",
        "**",
        "_",
        "[",
        "]",
        "]: ",
        "(",
        ")",
        "q0",
        "S",
        " -> ",
        "<",
        "+ ",
        "- ",
        "# ",
        "=x",
        "!",
        "&amp;",
        "\"",
        "\n```",
    ];
    let shown = |text: &str| text.replace(|c: char| c.is_whitespace() || "*_`|#->".contains(c), "");
    let mut random = fastrand::Rng::with_seed(23);
    for _ in 0..20_000 {
        let text = String::from_iter((0..random.usize(1..12)).flat_map(|_| random.choice(pieces)));
        assert_eq!(shown(&parts(&notes(&text)).0), shown(&text), "{text:?}");
    }
}
