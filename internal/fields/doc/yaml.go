package doc

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"go.yaml.in/yaml/v4"

	"github.com/headroom/headroom/internal/text/lazy"
)

// maxFullYAML is the most values that go through the YAML library, which needs
// about a kilobyte for each while it works.
const maxFullYAML = 1_000_000

// ParseYAML reads YAML or JSON whose lines end in \n. It returns nil where the
// text cannot be read, and says why in the report.
//
// Large models are written by programs, in a plain subset that the quick parser
// reads many times faster than the library. The library reads everything else, and
// words the syntax errors.
func ParseYAML(source *Source, text string, report *Report) *Node {
	if max(strings.Count(text, ","), strings.Count(text, "\n")) > MaxValues { // before any memory is spent
		report.Fail(source.Path, tooMany, "split the model")
		return nil
	}
	root, stopped := parseQuickly(source, text)
	if root != nil {
		return root
	}
	switch values := estimateValues(text); {
	case stopped.depth > MaxDepth:
		report.Fail(source.Place(stopped.pos()), tooDeep, "no model needs more than a few")
	case stopped.values > MaxValues:
		report.Fail(source.Place(stopped.pos()), tooMany, "split the model")
	case values > maxFullYAML:
		report.Fail(source.Place(stopped.pos()), "this is a syntax error, or YAML that a file of over a million values may not use",
			"mend it, or write it without anchors, tags, tabs and text that spans lines")
	default:
		return parseFully(source, text, report)
	}
	return nil
}

var (
	tooDeep = fmt.Sprintf("lists and maps are nested more than %d deep, which is the limit", MaxDepth)
	tooMany = fmt.Sprintf("the file holds more than %d values with its aliases expanded, which is the limit", MaxValues)
)

// estimateValues counts the marks of which every value needs one.
func estimateValues(text string) int {
	count := 0
	for _, mark := range []string{",", "\n", "[", "{", "- ", "? "} {
		count += strings.Count(text, mark)
	}
	return count
}

// version12 is a directive that the library refuses, though it reads YAML 1.2.
var version12 = lazy.Regexp(`\A((?:\s*#.*\n)*\s*%YAML[ \t]+1\.)2\b`)

func parseFully(source *Source, text string, report *Report) *Node {
	if strings.Contains(text, "%YAML") {
		text = version12().ReplaceAllString(text, "${1}1")
	}
	decoder := yaml.NewDecoder(strings.NewReader(text))
	var first, second yaml.Node
	err := decoder.Decode(&first)
	if err == nil {
		err = decoder.Decode(&second)
	}
	if err != nil && !errors.Is(err, io.EOF) {
		reportSyntax(source, text, err, report)
		return nil
	}
	c := &converter{source: source, report: report, anchors: map[*yaml.Node]anchored{}}
	if len(second.Content) > 0 && (second.Content[0].Kind != yaml.ScalarNode || second.Content[0].Value != "") {
		c.fail(&second, "a second document starts here", "keep one model a file")
	}
	root := Node{Source: source}
	if len(first.Content) > 0 {
		root = c.convert(first.Content[0], 1)
	}
	if c.failed {
		return nil
	}
	return &root
}

var lineComment = lazy.Regexp(`(?m)^\s*/[/*]`)

func reportSyntax(source *Source, text string, err error, report *Report) {
	at, cause := Pos{1, 1}, err.Error()
	if syntax, ok := errors.AsType[*yaml.LoadError](err); ok {
		at, cause = Pos{int32(max(syntax.Mark.Line, 1)), int32(syntax.Mark.Column)}, syntax.Message
		if from := syntax.ContextMark.Line; from > 0 && strings.Contains(cause, "expected ':'") { // found only on the next line
			at = Pos{int32(from), int32(syntax.ContextMark.Column)}
		} else if from > 0 && from != syntax.Mark.Line {
			cause += fmt.Sprintf(" %s that starts on line %d", syntax.ContextMsg, from)
		}
	}
	lines := strings.Split(text, "\n")
	line := lines[min(int(at.Line), len(lines))-1]
	remedy := "check the indentation, and that each bracket and quote is closed"
	switch {
	case strings.Contains(line[:len(line)-len(strings.TrimLeft(line, " \t"))], "\t"):
		remedy = "indent with spaces, not tabs"
	case strings.Contains(text, "\u00a0"):
		remedy = fmt.Sprintf("line %d has a no-break space, which YAML takes for a letter; type a plain space", 1+strings.Count(text[:strings.Index(text, "\u00a0")], "\n"))
	case strings.HasPrefix(line, "```"):
		remedy = "remove the lines of backticks around the model"
	case lineComment().MatchString(text):
		remedy = "a comment starts with #, not with //"
	case strings.Contains(line, "*") && !strings.Contains(line, `"*`):
		remedy = `put a pattern that starts with * in quotes, as in "*"`
	case strings.Contains(cause, "expected ':'"):
		remedy = "put a colon and a space after the key"
	case strings.Contains(cause, "mapping values are not allowed"):
		remedy = "check the indentation, and put text that holds a colon in quotes"
	case strings.Contains(cause, "escape"), strings.Contains(cause, "hexadecimal"):
		remedy = "write a path with / or in single quotes, since \\ starts an escape in double quotes"
	}
	report.Fail(source.Place(at), "invalid YAML or JSON: "+cause, remedy)
}

// converter turns the library's tree into ours. An alias shares the nodes of its
// anchor, but counts against the limits as a copy.
type converter struct {
	source  *Source
	report  *Report
	anchors map[*yaml.Node]anchored
	values  int
	// deepest is the greatest depth reached inside the node being converted.
	deepest int
	failed  bool
}

type anchored struct {
	node   Node
	values int
	height int // of the lists and maps nested in it
}

func (c *converter) fail(n *yaml.Node, cause, remedy string) {
	if !c.failed {
		c.report.Fail(c.source.Place(position(n)), cause, remedy)
	}
	c.failed = true
}

func position(n *yaml.Node) Pos { return Pos{int32(n.Line), int32(n.Column)} }

func (c *converter) convert(n *yaml.Node, depth int) Node {
	out, before := Node{Source: c.source, At: position(n)}, c.values
	c.values++
	outside := c.deepest
	c.deepest = depth - 1
	switch {
	case c.failed:
	case n.Kind == yaml.AliasNode:
		target, complete := c.anchors[n.Alias]
		if !complete {
			c.fail(n, "an alias stands inside its own anchor", "write the value out")
		}
		out, c.values, c.deepest = target.node, c.values+target.values, c.deepest+target.height
	case n.Kind == yaml.ScalarNode:
		if out.Text = n.Value; n.Style&^yaml.FlowStyle != 0 || !isNull(n.Value) {
			out.Kind = Scalar
		}
	case depth > MaxDepth:
		c.deepest = depth
	case n.Kind == yaml.SequenceNode:
		out.Kind, c.deepest = List, depth
		for _, item := range n.Content {
			out.Add(c.convert(item, depth+1))
		}
	default:
		c.deepest = depth
		out.Kind, out.Items = Map, c.entries(n, depth)
	}
	if n.Style&yaml.TaggedStyle != 0 && !strings.HasPrefix(n.Tag, "!!") {
		c.fail(n, fmt.Sprintf("the tag %q means nothing in a model", n.Tag), "remove it, or put the text in quotes")
	}
	c.checkLimits(n)
	if n.Anchor != "" {
		c.anchors[n] = anchored{out, c.values - before, c.deepest - depth + 1}
	}
	c.deepest = max(c.deepest, outside)
	return out
}

func (c *converter) checkLimits(n *yaml.Node) {
	if c.values > MaxValues {
		c.fail(n, tooMany, "use defaults and overrides in place of aliases")
	}
	if c.deepest > MaxDepth {
		c.fail(n, tooDeep, "no model needs more than a few")
	}
}

func isNull(plain string) bool {
	return plain == "" || plain == "~" || plain == "null" || plain == "Null" || plain == "NULL"
}

func (c *converter) entries(n *yaml.Node, depth int) []Node {
	var own, merged []Node
	for pair := range slices.Chunk(n.Content, 2) {
		key, value := c.convert(pair[0], depth+1), c.convert(pair[1], depth+1)
		switch {
		case key.Kind == List || key.Kind == Map:
			c.fail(pair[0], "a key is a list or a map", "write a name, in quotes if it holds brackets")
		case key.Text == "<<" && pair[0].Style == 0:
			merged = append(merged, c.merge(pair[1], value)...)
		default:
			value.Key, value.KeyAt = key.Text, position(pair[0])
			own = append(own, value)
		}
	}
	if len(merged) == 0 {
		return own
	}
	taken := map[string]bool{}
	for _, entry := range own {
		taken[entry.Key] = true
	}
	for _, entry := range merged {
		if !taken[entry.Key] {
			own, taken[entry.Key] = append(own, entry), true
		}
	}
	return own
}

// merge returns the entries that the value of a << key brings.
func (c *converter) merge(n *yaml.Node, value Node) (entries []Node) {
	maps := []Node{value}
	if value.Kind == List {
		maps = value.Items
	}
	for _, m := range maps {
		if m.Kind != Map {
			c.fail(n, "<< merges maps only", "give it the alias of a map")
		}
		if !c.failed {
			entries = append(entries, m.Items...)
		}
	}
	return entries
}
