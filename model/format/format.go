// Package format reads models from files, and writes them.
//
// A model is YAML, JSON or an .xlsx workbook. It may take parts from CSV and TSV
// tables, and import a network from SNDlib, GraphML or JMT. Every fault in these
// files is returned at once, as [model.Problems] with a place for each.
package format

import (
	"errors"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/headroom/headroom/internal/fields"
	"github.com/headroom/headroom/internal/fields/doc"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/format/internal/table"
)

// File is a model that has been read.
type File struct {
	// Network is valid and refers to no file: imports, tables, defaults and
	// overrides have all been applied.
	Network *model.Network
	// Warnings name what was left out or had to be assumed, each with its place.
	// They name files as the model does.
	Warnings []string
}

// Load reads the model in a file of any format that the package knows. Relative
// paths in it start at its folder.
func Load(path string) (*File, error) {
	data, err := readFile(path)
	if err != nil {
		return nil, err
	}
	return Parse(path, data)
}

// Parse is [Load] for a file that has been read already, or that exists only in
// memory. The path names the model, places its errors and says where relative
// paths start.
func Parse(path string, data []byte) (*File, error) {
	return (&loader{}).load(path, data)
}

// Convert writes the model in a file as self-contained YAML, and returns the
// warnings. Unlike [Load], it takes another tool's file that lacks what a model
// needs, and ends with comments that show the lines to add.
func Convert(w io.Writer, path string) (warnings []string, err error) {
	data, err := readFile(path)
	if err != nil {
		return nil, err
	}
	l := &loader{unfinished: true}
	file, err := l.load(path, data)
	if err != nil {
		return nil, err
	}
	if err := WriteYAML(w, file.Network); err != nil {
		return nil, err
	}
	if lines := missingLines(file.Network); l.foreign && len(lines) > 0 {
		_, err = io.WriteString(w, "# To finish the model, add lines such as these:\n# "+strings.Join(lines, "\n# ")+"\n")
	}
	return file.Warnings, err
}

// WriteYAML writes a network as one model file that refers to no other. Every
// quantity has its unit and reads back bit for bit, and keys at their default are
// left out, so networks that mean the same give the same text.
func WriteYAML(w io.Writer, n *model.Network) error {
	root := fields.Encode(n)
	return doc.WriteYAML(w, &root)
}

// Schema returns the JSON Schema of a model file, with which editors complete and
// check its keys.
func Schema() []byte { return []byte(fields.Schema()) }

// loader reads one model and the files that it refers to.
type loader struct {
	doc.Report
	// unfinished lets another tool's file lack what only a model file can add.
	unfinished bool
	// foreign is set when the file given is another tool's.
	foreign bool
	// lost is set when a file could not be read, so that the model is not whole.
	lost bool
	// bytesRead counts the files referred to, since one can be named many times.
	bytesRead int
	followed  []followed
	root      *doc.Node
	totals    totals
	// forecast is a workbook's sheet of periods.
	forecast *table.Sheet
}

func (l *loader) load(path string, data []byte) (*File, error) {
	root := l.readModel(path, data)
	if root == nil {
		return nil, l.Err()
	}
	l.root = root
	l.expand(root)
	if l.totals.kept == nil {
		l.totals.kept = map[string]bool{}
	}
	if l.totals.referred(root) {
		*l = loader{unfinished: l.unfinished, totals: l.totals}
		return l.load(path, data)
	}
	decoded := fields.Decode(root, &l.Report, l.lost, l.readLog)
	n := decoded.Network
	l.readForecast(n)
	l.warnOfPlanPrices(n)
	l.Settle(fields.BareUnits(n.Units))
	if n.Name == "" {
		n.Name = stem(path)
	}
	if l.foreign {
		l.explainMissing(path, n)
	}
	decoded.Check(l.validate)
	if err := l.Err(); err != nil {
		return nil, err
	}
	if imported, lines := root.Get("import"), missingLines(n); imported != nil && len(lines) > 0 {
		l.Warn(imported.Place(), "neither the model nor what it imports gives "+lacking(lines)+"; add lines such as `"+strings.Join(lines, "` and `")+"`")
	}
	return &File{Network: n, Warnings: l.portable(path)}, nil
}

// validate leaves out what explainMissing has said better.
func (l *loader) validate(n *model.Network) error {
	err := n.Validate()
	problems, _ := errors.AsType[model.Problems](err)
	if !l.foreign {
		return err
	}
	if isMatrix(n) {
		return slices.DeleteFunc(problems, func(p model.Problem) bool { return !strings.HasSuffix(p.Place, ".rate") })
	}
	return slices.DeleteFunc(problems, func(p model.Problem) bool { return p.Place == "packet_size" })
}

// stem returns a file's name without its extension.
func stem(path string) string {
	name := filepath.Base(path)
	if stem := strings.TrimSuffix(name, filepath.Ext(name)); strings.TrimSpace(stem) != "" {
		name = stem
	}
	return strings.ToValidUTF8(name, "?")
}
