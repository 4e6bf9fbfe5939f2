package doc

import (
	"flag"
	"fmt"
	"strings"
	"testing"
	"unicode/utf8"

	"pgregory.net/rapid"
)

// The property tests draw the same cases on every run, unless -rapid.seed says otherwise.
func init() { flag.Set("rapid.seed", "1") }

var source = &Source{Path: "m"}

// describe spells out a tree, with the positions that messages use.
func describe(n *Node) string {
	text := fmt.Sprintf("%q@%v=%d%q", n.Key, n.KeyAt, n.Kind, n.Text)
	if n.Kind != Null {
		text += fmt.Sprint("@", n.At)
	}
	var items []string
	for i := range n.Items {
		items = append(items, describe(&n.Items[i]))
	}
	return fmt.Sprint(text, items)
}

var plainDocuments = []string{
	"a: 1\nb:\n  c: [x, 'y''s', \"z\\n\"]  # note\n  d:\n\n# more\ne: {f: -2, g: {}}\n",
	"---\nlist:\n- a\n- b: 1\n  c: A->B\n-   - deep\n    - er\nnext: http://x#y z\n",
	"{\n\t\"a\": [1, 2.5e3, null, true],\n\t\"é\" : {\"b\":\"\\u00e9\\/\"}\n}",
	"  größe: {é: ü, 'k': [a b, c:d,]}\n  ~: null",
	"a:\n  -\n    b: 1\n  - [\n    x, # why\n    y\n  ]\n",
}

func TestQuickParserTakesPlainDocuments(t *testing.T) {
	for _, text := range plainDocuments {
		if root, _ := parseQuickly(source, text); root == nil || parseFully(source, text, &Report{}) == nil {
			t.Errorf("a parser gave up on %q", text)
		}
	}
	long := "a: [1]\nb:\n" + strings.Repeat("  - {c: d}\n", 2*piece) + "e: [f]\n"
	if root, _ := parseQuickly(source, long); describe(root) != describe(parseFully(source, long, &Report{})) {
		t.Error("the parsers differ on a long list")
	}
}

// agree fails if both parsers read a text, and differ. The quick one alone may
// read a little more, such as JSON's surrogate pairs.
func agree(t interface{ Fatalf(string, ...any) }, text string) {
	quick, _ := parseQuickly(source, text)
	full := parseFully(source, text, &Report{})
	if quick != nil && full != nil && describe(quick) != describe(full) {
		t.Fatalf("%q\nquick: %s\nfull:  %s", text, describe(quick), describe(full))
	}
}

func FuzzQuickParserAgreesWithTheLibrary(f *testing.F) {
	for _, text := range append(plainDocuments, "a: &x {b: 1}\nc: {<<: *x}\nd: |\n  e\n", "a: b\n  c\n? d\n: !!str e\n...\n") {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if utf8.ValidString(text) {
			agree(t, text)
		}
	})
}

func TestQuickParserAgreesOnShuffledPieces(t *testing.T) {
	pieces := []string{"a", "b: ", "c:", "\n", "\n ", "\n  ", "- ", "-", " ", "{", "}", "[", "]", ", ", "'q'", `"r"`, " #", ":", "é", "\t"}
	rapid.Check(t, func(t *rapid.T) {
		for range 30 {
			agree(t, strings.Join(rapid.SliceOfN(rapid.SampledFrom(pieces), 1, 12).Draw(t, "pieces"), ""))
		}
	})
}

func TestAliasesAndMerges(t *testing.T) {
	root := ParseYAML(source, "a: &x {p: 1, q: 2}\nb: {<<: *x, q: 3}\nc: *x\n", &Report{})
	if got, want := Inline(root), "{a: {p: 1, q: 2}, b: {q: 3, p: 1}, c: {p: 1, q: 2}}"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestRefusals(t *testing.T) {
	multiplying := "a0: &a0 [x, x, x, x, x, x, x, x, x, x]\n"
	for i := 1; i < 12; i++ {
		multiplying += fmt.Sprintf("a%d: &a%[1]d [%s]\n", i, strings.Repeat(fmt.Sprintf("*a%d, ", i-1), 10))
	}
	deepening := "a0: &a0 [x]\n"
	for i := 1; i < 40; i++ {
		deepening += fmt.Sprintf("a%d: &a%[1]d [*a%d]\n", i, i-1)
	}
	for text, want := range map[string]string{
		multiplying:                       "aliases expanded, which is the limit",
		strings.Repeat("a,", MaxValues+1): "m: the file holds more than 10000000 values",
		deepening:                         "nested more than 32 deep",
		strings.Repeat("[", 100_000):      "m:1:34: lists and maps are nested more than 32 deep",
		"a: &x [*x]":                      "m:1:8: an alias stands inside its own anchor",
		"a: 1\n---\nb: 2":                 "a second document",
		"a:\n\tb: 1":                      "m:2:1: invalid YAML or JSON: found character that cannot start any token; indent with spaces",
		"a: {node: *}":                    `in quotes, as in "*"`,
		"a: {b: 1\nc: 2":                  "that starts on line 1",
		`a: "C:\data"`:                    "write a path with /",
		"a: 1\nb 2\nc: 3":                 "m:2:1: invalid YAML or JSON: could not find expected ':'; put a colon",
		"a: !include b":                   "means nothing",
		"{[a]: 1}":                        "a key is a list",
		"a: &x 1\n" + strings.Repeat("\n", maxFullYAML): "m:1:4: this is a syntax error, or YAML that",
	} {
		var report Report
		if root := ParseYAML(source, text, &report); root != nil || !strings.Contains(fmt.Sprint(report.Err()), want) {
			t.Errorf("%.40q: got %v, want %q", text, report.Err(), want)
		}
	}
}

func TestWrittenTextReadsBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		text := rapid.OneOf(rapid.String(), rapid.StringMatching(`[-a:# ,*~>\\"']{0,4}`), rapid.Just("null"), rapid.Just("<<")).Draw(t, "text")
		value := source.Text(Pos{}, text, text)
		root := source.Map(Pos{}, "", value, source.List(Pos{}, text+"!", source.Map(Pos{}, "", value), value))
		var written strings.Builder
		if err := WriteYAML(&written, &root); err != nil {
			t.Fatal(err)
		}
		quick, _ := parseQuickly(source, written.String())
		for _, back := range []*Node{quick, parseFully(source, written.String(), &Report{})} {
			if back == nil || Inline(back) != Inline(&root) || back.Items[0].Text != text || back.Items[0].Kind != Scalar {
				t.Fatalf("%q does not read back", written.String())
			}
		}
	})
}
