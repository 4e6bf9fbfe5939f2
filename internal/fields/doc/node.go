// Package doc is the tree into which every format is read: the keys and values of
// a model file, each with its place. One decoder then serves all formats.
//
// Plain YAML and JSON are parsed here and not by the YAML library, for speed: in
// BenchmarkLoad of model/format, yaml-nodes loads about five times as fast as
// yaml-nodes-with-anchor, which the library must read, in a quarter of the memory.
package doc

import (
	"fmt"
	"strings"
	"unicode"

	"github.com/headroom/headroom/internal/text/suggest"
)

// Kind is the shape of a node.
type Kind uint8

// The shapes. Every scalar is text: what it means depends on its key.
const (
	Null Kind = iota
	Scalar
	List
	Map
)

// Limits on one document.
const (
	MaxDepth  = 32
	MaxValues = 10_000_000 // aliases expanded
)

// Node is one value. The entries of a map are its Items, each with a Key.
type Node struct {
	Key       string
	Text      string
	Items     []Node
	Source    *Source
	At, KeyAt Pos
	Kind      Kind
}

// Pos is a line and a column, or a row and a column of a table. Both count from
// 1, and 0 means unknown.
type Pos struct{ Line, Column int32 }

// Source is a file, or one sheet of a workbook.
type Source struct{ Path, Sheet string }

// Place names a position as file:line:column, or as file:sheet!B3.
func (s *Source) Place(at Pos) string {
	switch {
	case s.Sheet != "" && at.Line == 0:
		return s.Path + ":" + s.Sheet
	case s.Sheet != "":
		return fmt.Sprintf("%s:%s!%s%d", s.Path, s.Sheet, columnName(max(at.Column, 1)), at.Line)
	case at.Line == 0:
		return s.Path
	}
	return fmt.Sprintf("%s:%d:%d", s.Path, at.Line, max(at.Column, 1))
}

func columnName(column int32) string {
	name := ""
	for ; column > 0; column = (column - 1) / 26 {
		name = string('A'+(column-1)%26) + name
	}
	return name
}

// Text returns a scalar at a position in the source.
func (s *Source) Text(at Pos, key, text string) Node {
	return Node{Kind: Scalar, Key: key, Text: text, Source: s, At: at, KeyAt: at}
}

// Map returns a map at a position in the source.
func (s *Source) Map(at Pos, key string, entries ...Node) Node {
	return Node{Kind: Map, Key: key, Items: entries, Source: s, At: at, KeyAt: at}
}

// List returns a list at a position in the source.
func (s *Source) List(at Pos, key string, items ...Node) Node {
	return Node{Kind: List, Key: key, Items: items, Source: s, At: at, KeyAt: at}
}

// Get returns a map's entry, or nil. A nil node has no entries.
func (n *Node) Get(key string) *Node {
	if n == nil || n.Kind != Map {
		return nil
	}
	for i := range n.Items {
		if n.Items[i].Key == key {
			return &n.Items[i]
		}
	}
	return nil
}

// Add appends entries or items.
func (n *Node) Add(items ...Node) { n.Items = append(n.Items, items...) }

// Set puts a value at a dotted path of keys, making the maps on the way. An entry
// that is already there stays, so that the repeat is reported.
func (n *Node) Set(path string, value Node) {
	key, rest, nested := strings.Cut(path, ".")
	if !nested {
		value.Key = key
		n.Add(value)
		return
	}
	inner := n.Get(key)
	if inner == nil || inner.Kind != Map {
		n.Add(value.Source.Map(value.At, key))
		inner = &n.Items[len(n.Items)-1]
	}
	inner.Set(rest, value)
}

// Place names where a node is: a scalar by its value, anything else by its key.
func (n *Node) Place() string {
	if n.Kind != Scalar && n.KeyAt.Line > 0 {
		return n.KeyPlace()
	}
	return n.Source.Place(n.At)
}

// KeyPlace names where a map entry's key is.
func (n *Node) KeyPlace() string { return n.Source.Place(n.KeyAt) }

// Label introduces a message with a node's key.
func (n *Node) Label() string {
	if n.Key == "" {
		return ""
	}
	return Printable(n.Key) + ": "
}

// Printable quotes text that is too long or too odd for a message.
func Printable(text string) string {
	if len(text) > 200 || strings.ContainsFunc(text, func(r rune) bool { return !unicode.IsPrint(r) }) {
		return suggest.Quote(text)
	}
	return text
}

// Groups builds a map of maps, in the order in which their keys first come.
type Groups struct {
	Entries []Node
	index   map[string]int
}

// Of returns the map under a key, which it adds if it is new.
func (g *Groups) Of(key string) *Node {
	i, known := g.index[key]
	if !known {
		if g.index == nil {
			g.index = map[string]int{}
		}
		i, g.index[key] = len(g.Entries), len(g.Entries)
		g.Entries = append(g.Entries, Node{Kind: Map, Key: key})
	}
	return &g.Entries[i]
}

// At is like Of, and places a new entry where a cell is.
func (g *Groups) At(key string, cell *Node) *Node {
	entry := g.Of(key)
	if entry.Source == nil {
		entry.Source, entry.At, entry.KeyAt = cell.Source, cell.At, cell.At
	}
	return entry
}
