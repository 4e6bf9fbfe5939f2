package doc

import (
	"encoding/json"
	"strings"
)

// inline reads a scalar, or a list or map in brackets.
func (p *quick) inline(n *Node, inFlow bool) bool {
	switch p.peek(0) {
	case '{':
		return p.flow(n, Map, '}')
	case '[':
		return p.flow(n, List, ']')
	}
	n.Kind, n.Source, n.At = Scalar, p.source, p.pos()
	p.wasQuoted = p.peek(0) == '"' || p.peek(0) == '\''
	switch p.peek(0) {
	case '"':
		return p.doubleQuoted(n)
	case '\'':
		return p.singleQuoted(n)
	}
	return p.plain(n, inFlow)
}

func (p *quick) flow(n *Node, kind Kind, closing byte) bool {
	first, ok := p.begin(n, kind, p.pos())
	p.offset++
	for ok && p.skipFlowSpace() {
		if p.peek(0) == closing {
			p.offset++
			return p.end(n, first)
		}
		item := p.newItem()
		ok = (kind == List || p.flowKey(item)) && p.inline(item, true) && p.push(item) && p.skipFlowSpace()
		if p.peek(0) == ',' {
			p.offset++
		} else if p.peek(0) != closing {
			return false
		}
	}
	return false
}

func (p *quick) flowKey(entry *Node) bool {
	if !p.inline(entry, true) || !p.isKey(entry) || p.wasQuoted && !p.skipFlowSpace() {
		return false
	}
	if p.skipSpaces(); p.peek(0) != ':' {
		return false
	}
	p.offset++
	entry.Key, entry.KeyAt = entry.Text, entry.At
	return p.skipFlowSpace()
}

// skipFlowSpace moves to the next content, which must exist.
func (p *quick) skipFlowSpace() bool {
	for {
		switch p.peek(0) {
		case ' ', '\t':
			p.offset++
		case '\n', '#':
			if !p.endLine() || p.indent < 0 {
				return false
			}
		default:
			return true
		}
	}
}

type byteSet [256]bool

func setOf(members string) (set byteSet) {
	for i := range len(members) {
		set[members[i]] = true
	}
	return set
}

var (
	startsNoPlain = setOf("?:,[]{}#&*!|>'\"%@` \t\n")
	endsPlain     = setOf(":#\t\n")
	endsFlowPlain = setOf(":#\t\n,[]{}?")
)

func (p *quick) plain(n *Node, inFlow bool) bool {
	if startsNoPlain[p.peek(0)] || p.peek(0) == '-' && startsNoPlain[p.peek(1)] {
		return false
	}
	ends, start := &endsPlain, p.offset
	if inFlow {
		ends = &endsFlowPlain
	}
	for {
		text, i := p.text, p.offset
		for i < len(text) && !ends[text[i]] {
			i++
		}
		p.offset = i
		inWord := p.peek(0) == '#' && text[i-1] != ' ' || p.peek(0) == ':' && !p.atIndicator(':')
		if !inWord {
			break
		}
		if p.offset++; inFlow && ends[p.peek(0)] {
			return false
		}
	}
	if n.Text = strings.TrimRight(p.text[start:p.offset], " "); isNull(n.Text) {
		n.Kind = Null
	}
	return true
}

func (p *quick) doubleQuoted(n *Node) bool {
	start, escaped := p.offset, false
	for p.offset++; p.peek(0) != '"'; p.offset++ {
		if p.peek(0) == '\\' {
			p.offset, escaped = p.offset+1, true
		}
		if p.peek(0) == '\n' {
			p.offset = start
			return false
		}
	}
	p.offset++
	if n.Text = p.text[start+1 : p.offset-1]; !escaped {
		return true
	}
	var text string
	err := json.Unmarshal([]byte(p.text[start:p.offset]), &text)
	n.Text = text
	return err == nil
}

func (p *quick) singleQuoted(n *Node) bool {
	start := p.offset
	for p.offset++; p.peek(0) != '\'' || p.peek(1) == '\''; p.offset++ {
		if p.peek(0) == '\n' {
			return false
		}
		if p.peek(0) == '\'' {
			p.offset++
		}
	}
	p.offset++
	n.Text = strings.ReplaceAll(p.text[start+1:p.offset-1], "''", "'")
	return true
}
