package sndlib

import (
	"cmp"

	"github.com/headroom/headroom/internal/fields/doc"
	"github.com/headroom/headroom/model/format/internal/xmltree"
)

// ReadXML reads a <network> element. It returns nil if the report says why it
// could not.
func ReadXML(source *doc.Source, root *xmltree.Element, report *doc.Report) *File {
	b := newBuilder(source, report)
	meta, structure := root.Child("meta"), root.Child("networkStructure")
	if structure == nil && root.Child("demands") == nil {
		b.fail(root.At, "<network> holds neither <networkStructure> nor <demands>", "give a network or a matrix in SNDlib's format")
	}
	b.setUnit(child(meta, "unit"))
	b.time = child(meta, "time")
	b.pixels = structure.Child("nodes").Attr("coordinatesType") == "pixel"
	for _, node := range structure.Child("nodes").All("node") {
		at := node.Child("coordinates")
		b.addSite(word{node.Attr("id"), node.At}, child(at, "x"), child(at, "y"))
	}
	for _, l := range structure.Child("links").All("link") {
		b.links = append(b.links, b.readLink(l))
	}
	for _, d := range root.Child("demands").All("demand") {
		if report.Spend(4, source, d.At); report.Full() {
			return nil
		}
		b.addDemand(d.At, demand{b.required(d, "source"), b.required(d, "target"), child(d, "routingUnit"), b.required(d, "demandValue"), child(d, "maxPathLength")})
		if paths := d.Child("admissiblePaths"); paths != nil && len(paths.Children) > 0 {
			b.unused(paths.At, "admissible paths")
		}
	}
	return b.finish()
}

func (b *builder) readLink(e *xmltree.Element) link {
	zero, installed := word{"0", e.At}, e.Child("preInstalledModule")
	l := link{
		id: word{e.Attr("id"), e.At}, from: b.required(e, "source"), to: b.required(e, "target"),
		installed: cmp.Or(child(installed, "capacity"), zero), installedCost: child(installed, "cost"),
		routing: child(e, "routingCost"), setup: cmp.Or(child(e, "setupCost"), zero),
	}
	for _, module := range e.Child("additionalModules").All("addModule") {
		l.modules = append(l.modules, b.required(module, "capacity"), b.required(module, "cost"))
	}
	return l
}

// child returns the text of a child element, or the zero word.
func child(parent *xmltree.Element, name string) word {
	if e := parent.Child(name); e != nil {
		return word{e.Text(), e.At}
	}
	return word{}
}

func (b *builder) required(parent *xmltree.Element, name string) word {
	w := child(parent, name)
	if w.text == "" {
		b.fail(parent.At, "<"+parent.Name+"> has no <"+name+">", "add it")
	}
	return w
}
