package format

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/headroom/headroom/internal/fields/doc"
	"github.com/headroom/headroom/internal/text/suggest"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/format/internal/graphml"
	"github.com/headroom/headroom/model/format/internal/jmt"
	"github.com/headroom/headroom/model/format/internal/sndlib"
	"github.com/headroom/headroom/model/format/internal/table"
	"github.com/headroom/headroom/model/format/internal/text"
	"github.com/headroom/headroom/model/format/internal/xmltree"
)

// readFile returns a file's bytes. A wrong name is bad input, and a failing
// disk or a lack of rights is not.
func readFile(path string) ([]byte, error) {
	data, err := text.ReadFile(path)
	if err == nil {
		return data, nil
	}
	problem := model.Problem{Place: doc.Printable(path)}
	switch info, statErr := os.Stat(path); {
	case errors.Is(err, text.ErrTooLarge):
		problem.Cause, problem.Remedy = err.Error(), "split it"
	case errors.Is(err, fs.ErrNotExist):
		problem.Cause, problem.Remedy = "there is no such file", nearestFile(path)
	case statErr == nil && info.IsDir():
		problem.Cause, problem.Remedy = "this is a folder", "name a file in it"
	default:
		return nil, err
	}
	return nil, model.Problems{problem}
}

func nearestFile(path string) string {
	entries, _ := os.ReadDir(filepath.Dir(path))
	var names []string
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	if near := suggest.Nearest(filepath.Base(path), names); near != "" {
		return fmt.Sprintf("did you mean %q?", near)
	}
	return "check the path"
}

// resolve returns the path that a value names, which starts at its file's folder.
func resolve(n *doc.Node) string {
	path := filepath.FromSlash(strings.ReplaceAll(n.Text, `\`, "/"))
	if filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(filepath.Dir(n.Source.Path), path)
}

// follow reads a file that the model refers to at n.
func (l *loader) follow(n *doc.Node, path string) ([]byte, bool) {
	if l.bytesRead > text.MaxFileSize || l.Full() {
		return nil, false
	}
	l.followed = append(l.followed, followed{path, filepath.IsAbs(n.Text)})
	data, err := readFile(path)
	if problems, bad := errors.AsType[model.Problems](err); bad {
		l.Fail(n.Place(), n.Label()+problems[0].Place+": "+problems[0].Cause, problems[0].Remedy)
	} else if err != nil {
		l.Fail(n.Place(), n.Label()+doc.Printable(err.Error()), "check the path and its permissions")
	}
	if l.bytesRead += len(data); l.bytesRead > text.MaxFileSize {
		l.Fail(n.Place(), fmt.Sprintf("the files of this model hold more than %d MiB in all, which is the limit", text.MaxFileSize>>20), "use fewer")
		return nil, false
	}
	return data, err == nil
}

// followed is a file that a model refers to.
type followed struct {
	path       string
	isAbsolute bool // as the model writes it
}

// portable returns the warnings with each file named as the model does. They go into
// reports, whose readers have no use for the planner's folders.
func (l *loader) portable(modelPath string) []string {
	folder := filepath.Dir(modelPath)
	var pairs []string
	for _, f := range l.followed {
		name, err := filepath.Rel(folder, f.path)
		if err != nil || f.isAbsolute {
			name = filepath.Base(f.path)
		}
		pairs = append(pairs, f.path, filepath.ToSlash(name))
	}
	pairs = append(pairs, modelPath, filepath.Base(modelPath))
	if filepath.IsAbs(folder) && filepath.Dir(folder) != folder { // logs are read apart
		pairs = append(pairs, folder+string(filepath.Separator), "")
	}
	names := strings.NewReplacer(pairs...)
	var warnings []string
	for _, warning := range l.Warnings {
		warnings = append(warnings, names.Replace(warning))
	}
	return warnings
}

// content is what a file turned out to hold. At most one of its fields is set, and
// none if the file could not be read.
type content struct {
	// foreign is another tool's network or matrix, as model keys.
	foreign *doc.Node
	// time is that of an SNDlib matrix, beside foreign.
	time *doc.Node
	book *table.Workbook
	// text is any other text: YAML, JSON or a table.
	text *string
}

// recognize tells formats apart by their content, since extensions say little.
func recognize(source *doc.Source, data []byte, report *doc.Report) content {
	if table.IsWorkbook(data) {
		return content{book: table.OpenWorkbook(source.Path, data, report)}
	}
	decoded, ok := text.Decode(source, data, report)
	switch {
	case !ok:
		return content{}
	case sndlib.IsNative(decoded):
		return fromSNDlib(sndlib.ReadNative(source, decoded, report))
	case !strings.HasPrefix(strings.TrimSpace(decoded), "<") || strings.HasPrefix(decoded, "<<"):
		return content{text: &decoded}
	}
	switch root := xmltree.Parse(source, decoded, report); {
	case root == nil:
	case root.Name == "network":
		return fromSNDlib(sndlib.ReadXML(source, root, report))
	case root.Name == "graphml":
		return content{foreign: readGraphML(source, root, report)}
	case root.Name == "archive" || root.Name == "sim":
		return content{foreign: jmt.Read(source, root, report)}
	default:
		report.Fail(source.Place(root.At), "XML with the root element "+suggest.Quote(root.Name)+" is not a known format",
			"give an SNDlib network, a GraphML graph or a JMT .jsimg model")
	}
	return content{}
}

// readGraphML reads the edges' attributes as the columns of a table of links.
func readGraphML(source *doc.Source, root *xmltree.Element, report *doc.Report) *doc.Node {
	graph, attributes := graphml.Read(source, root, report)
	if graph == nil || len(attributes.Names) == 0 {
		return graph
	}
	part := readTable("links", table.OpenAttributes(source, attributes, schemas["links"], report), report)
	if part == nil {
		return nil
	}
	links := graph.Get("links").Items
	for i, row := range part.Get("links").Items {
		links[i].Items = overlay(links[i].Items, slices.DeleteFunc(row.Items, func(n doc.Node) bool { return n.Key == "from" || n.Key == "to" }))
	}
	return graph
}

func fromSNDlib(file *sndlib.File) content {
	if file == nil {
		return content{}
	}
	return content{foreign: &file.Model, time: &file.Time}
}

// readModel returns the document in the file that the user gave, or nil.
func (l *loader) readModel(path string, data []byte) *doc.Node {
	source := &doc.Source{Path: path}
	if len(data) > text.MaxFileSize {
		l.Fail(path, text.ErrTooLarge.Error(), "split it")
		return nil
	}
	found := recognize(source, data, &l.Report)
	if found.book != nil {
		return l.readWorkbook(path, found.book)
	}
	if found.text == nil {
		l.foreign = true
		return found.foreign
	}
	if extension := strings.ToLower(filepath.Ext(path)); extension == ".csv" || extension == ".tsv" {
		l.Fail(path, "a table is one part of a model", "name it in a model file, as in `links: "+doc.Printable(filepath.Base(path))+"`, or put every table in an .xlsx workbook")
		return nil
	}
	switch root := doc.ParseYAML(source, *found.text, &l.Report); {
	case root == nil:
	case root.Kind == doc.Map:
		return root
	case root.Kind == doc.Null:
		l.Fail(source.Place(doc.Pos{Line: 1}), "the file is empty", "`headroom init` writes a model to start from")
	default:
		l.Fail(root.Place(), "this is not a model, which is a map of keys such as nodes and targets", "`headroom init` writes one to start from")
	}
	return nil
}
