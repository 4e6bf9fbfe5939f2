// Package xmltree reads XML into elements that know their line.
package xmltree

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/headroom/headroom/internal/fields/doc"
)

// maxElements keeps a tree within about a gigabyte.
const maxElements = 5_000_000

// Element is one XML element. Names have no namespace. The methods take a nil
// element as an empty one, so that lookups can be chained.
type Element struct {
	Name     string
	At       doc.Pos
	Children []*Element
	attrs    []xml.Attr
	text     []byte
}

// Parse returns the root element, or nil and a problem in the report.
func Parse(source *doc.Source, text string, report *doc.Report) *Element {
	decoder := xml.NewDecoder(strings.NewReader(text))
	decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	top := &Element{}
	open := []*Element{top}
	for count := 0; ; {
		line, column := decoder.InputPos()
		at := doc.Pos{Line: int32(line), Column: int32(column)}
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) && len(top.Children) == 1 {
			return top.Children[0]
		}
		if err != nil {
			report.Fail(source.Place(at), "invalid XML: "+explain(err), "export the file again")
			return nil
		}
		switch parent := open[len(open)-1]; token := token.(type) {
		case xml.StartElement:
			if count++; count > maxElements || len(open) > doc.MaxDepth {
				report.Fail(source.Place(at), fmt.Sprintf("the XML is past the limit of %d elements, or of %d deep", maxElements, doc.MaxDepth), "split the file")
				return nil
			}
			child := &Element{Name: token.Name.Local, At: at, attrs: token.Attr}
			parent.Children, open = append(parent.Children, child), append(open, child)
		case xml.EndElement:
			open = open[:len(open)-1]
		case xml.CharData:
			if len(parent.Children) == 0 {
				parent.text = append(parent.text, token...)
			}
		}
	}
}

func explain(err error) string {
	if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
		return syntax.Msg
	}
	if errors.Is(err, io.EOF) {
		return "a file has exactly one root element"
	}
	return err.Error()
}

// Text returns the element's text without the space around it.
func (e *Element) Text() string {
	if e == nil {
		return ""
	}
	return strings.TrimSpace(string(e.text))
}

// Attr returns an attribute's value, or "".
func (e *Element) Attr(name string) string {
	if e != nil {
		for _, a := range e.attrs {
			if a.Name.Local == name {
				return a.Value
			}
		}
	}
	return ""
}

// Child returns the first child of that name, or nil.
func (e *Element) Child(name string) *Element {
	if e != nil {
		for _, child := range e.Children {
			if child.Name == name {
				return child
			}
		}
	}
	return nil
}

// All returns the children of that name.
func (e *Element) All(name string) (found []*Element) {
	if e != nil {
		for _, child := range e.Children {
			if child.Name == name {
				found = append(found, child)
			}
		}
	}
	return found
}
