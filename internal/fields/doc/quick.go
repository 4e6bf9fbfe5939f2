package doc

import (
	"strings"
	"unicode/utf8"
)

// quick parses JSON, and the YAML that programs write: block and flow lists and
// maps, comments, and scalars on one line. It gives up at anything else, errors
// included. A fuzz test holds it to the library's reading.
type quick struct {
	source *Source
	text   string
	offset int

	line, lineStart int
	// wide counts the bytes of this line, up to counted, that start no character.
	wide, counted int
	ascii         bool
	wasQuoted     bool // of the latest scalar
	// indent is that of the current line, or -1 at the end of the text.
	indent int

	// open holds the items of the lists and maps that are being read. When one
	// ends they move to spare, which is allocated in large pieces.
	open, spare   []Node
	depth, values int
	// current holds the item being read at each depth. A local variable would
	// escape, and cost an allocation for every value.
	current [MaxDepth + 1]Node
}

// parseQuickly returns the tree, or else nil and the parser where it stopped.
func parseQuickly(source *Source, text string) (*Node, *quick) {
	p := &quick{source: source, text: text, line: 1}
	if !p.checkCharacters() {
		return nil, p
	}
	if strings.HasPrefix(text, "---\n") {
		p.offset = 3
	}
	p.open = make([]Node, 0, min(strings.Count(text, "\n"), 1<<20)+64) // most items start a line
	var root Node
	if !p.nextLine() || p.indent < 0 || !p.block(&root) || p.indent >= 0 {
		return nil, p
	}
	return &root, p
}

// checkCharacters refuses those that YAML forbids or takes for line breaks.
func (p *quick) checkCharacters() bool {
	p.ascii = true
	for i := 0; i < len(p.text); i++ {
		if c := p.text[i]; ' ' <= c && c <= '~' || c == '\n' || c == '\t' {
			continue
		}
		r, size := utf8.DecodeRuneInString(p.text[i:])
		if r < 0xA0 || r == 0x2028 || r == 0x2029 || r == 0xFEFF || 0xFFFD <= r && r <= 0xFFFF {
			p.line += strings.Count(p.text[:i], "\n")
			return false
		}
		p.ascii, i = false, i+size-1
	}
	return true
}

// peek returns the byte so far ahead. The text ends in endless line breaks.
func (p *quick) peek(ahead int) byte {
	if p.offset+ahead < len(p.text) {
		return p.text[p.offset+ahead]
	}
	return '\n'
}

func (p *quick) pos() Pos {
	if !p.ascii && p.counted < p.offset {
		p.wide += p.offset - p.counted - utf8.RuneCountInString(p.text[p.counted:p.offset])
		p.counted = p.offset
	}
	return Pos{int32(p.line), int32(p.offset - p.lineStart - p.wide + 1)}
}

func (p *quick) skipSpaces() {
	for p.peek(0) == ' ' {
		p.offset++
	}
}

// atLineEnd skips spaces and a comment, and reports whether the line ends there.
func (p *quick) atLineEnd() bool {
	p.skipSpaces()
	if p.peek(0) == '#' && (p.offset == p.lineStart || p.text[p.offset-1] == ' ') {
		for p.peek(0) != '\n' {
			p.offset++
		}
	}
	return p.peek(0) == '\n'
}

// nextLine moves past blank lines and comments to the next content.
func (p *quick) nextLine() bool {
	for p.atLineEnd() {
		if p.offset >= len(p.text) {
			p.indent = -1
			return true
		}
		p.offset++
		p.line, p.lineStart, p.wide, p.counted = p.line+1, p.offset, 0, p.offset
	}
	p.indent = p.offset - p.lineStart
	rest := p.text[p.offset:]
	return p.indent > 0 || !strings.HasPrefix(rest, "---") && !strings.HasPrefix(rest, "...")
}

func (p *quick) endLine() bool { return p.atLineEnd() && p.nextLine() }

func (p *quick) atIndicator(c byte) bool {
	return p.peek(0) == c && (p.peek(1) == ' ' || p.peek(1) == '\n')
}

// begin starts a list or map, and returns where its items will start in open.
func (p *quick) begin(n *Node, kind Kind, at Pos) (first int, ok bool) {
	n.Kind, n.Source, n.At, n.Text = kind, p.source, at, ""
	p.depth++
	return len(p.open), p.depth <= MaxDepth
}

func (p *quick) newItem() *Node {
	p.current[p.depth] = Node{}
	return &p.current[p.depth]
}

func (p *quick) push(item *Node) bool {
	if len(p.open) == cap(p.open) { // append grows long slices too timidly
		p.open = append(make([]Node, 0, 2*len(p.open)+16), p.open...)
	}
	p.open = append(p.open, *item)
	p.values++
	return p.values <= MaxValues
}

// piece is how many nodes are allocated at once.
const piece = 4096

func (p *quick) end(n *Node, first int) bool {
	p.depth--
	count := len(p.open) - first
	if count > max(piece, first) { // a long list stays, and the few items before it move
		n.Items = p.open[first:len(p.open):len(p.open)]
		p.open = append(p.open[len(p.open):], p.open[:first]...)
		return true
	}
	if count > len(p.spare) {
		p.spare = make([]Node, max(count, min(p.values, piece)))
	}
	n.Items, p.spare = p.spare[:count:count], p.spare[count:]
	copy(n.Items, p.open[first:])
	p.open = p.open[:first]
	return true
}

// block reads the value that starts here, and moves to the next line's content.
func (p *quick) block(n *Node) bool {
	indent := p.offset - p.lineStart
	if p.atIndicator('-') {
		return p.blockList(n, indent)
	}
	if !p.inline(n, false) {
		return false
	}
	if p.skipSpaces(); p.atIndicator(':') {
		return p.blockMap(n, *n, indent)
	}
	return p.endLine()
}

func (p *quick) blockList(n *Node, indent int) bool {
	first, ok := p.begin(n, List, p.pos())
	for ok && p.indent <= indent && p.atIndicator('-') {
		p.offset++
		item := p.newItem()
		if p.atLineEnd() {
			ok = p.nextLine() && p.indent > indent
		}
		if ok = ok && p.block(item) && p.push(item); p.indent < indent {
			break
		}
	}
	return ok && p.indent <= indent && p.end(n, first)
}

// blockMap reads a map whose first key has been read.
func (p *quick) blockMap(n *Node, key Node, indent int) bool {
	first, ok := p.begin(n, Map, key.At)
	for ok && p.isKey(&key) && p.atIndicator(':') {
		p.offset++
		entry := p.newItem()
		entry.Key, entry.KeyAt, entry.At, entry.Source = key.Text, key.At, key.At, p.source
		if !p.blockValue(entry, indent) || !p.push(entry) {
			return false
		}
		if p.indent < indent {
			return p.end(n, first)
		}
		ok = p.indent == indent && p.inline(&key, false)
		p.skipSpaces()
	}
	return false
}

func (p *quick) isKey(key *Node) bool { return key.Kind <= Scalar && (key.Text != "<<" || p.wasQuoted) }

func (p *quick) blockValue(entry *Node, indent int) bool {
	if !p.atLineEnd() {
		return p.inline(entry, false) && p.endLine()
	}
	if !p.nextLine() {
		return false
	}
	if p.indent > indent || p.indent == indent && p.atIndicator('-') {
		return p.block(entry)
	}
	return true // the value is missing
}
