package cli

import (
	"encoding"
	"encoding/json"
	"flag"
	"fmt"
	"go/types"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/pflag"
	"golang.org/x/tools/go/packages"

	"github.com/headroom/headroom/cmd/internal/diff"
	"github.com/headroom/headroom/cmd/internal/sweep"
	"github.com/headroom/headroom/model/result"
	"github.com/headroom/headroom/store"
)

var update = flag.Bool("update", false, "add what is new to the lists in testdata/surface")

// comparePins holds the surface to its list in testdata/surface. A line may be
// added, with -update, but never removed or changed: others rely on it.
func comparePins(t *testing.T, name string, surface []string) {
	path := filepath.Join("testdata", "surface", name+".txt")
	text, err := os.ReadFile(path)
	if !*update {
		must(t, err)
	}
	pinned := strings.FieldsFunc(string(text), func(r rune) bool { return r == '\n' || r == '\r' })
	for _, line := range pinned {
		if !slices.Contains(surface, line) {
			t.Errorf("released, but now gone or changed: %s", line)
		}
	}
	if *update {
		all := slices.Compact(slices.Sorted(slices.Values(append(pinned, surface...))))
		must(t, os.MkdirAll(filepath.Dir(path), 0o755))
		must(t, os.WriteFile(path, []byte(strings.Join(all, "\n")+"\n"), 0o644))
		return
	}
	for _, line := range surface {
		if !slices.Contains(pinned, line) {
			t.Errorf("new: %s\nIf it is to stay for good, run: go test ./cmd/internal/cli -run Surface -update", line)
		}
	}
}

func TestSurfaceOfCommands(t *testing.T) {
	surface := []string{fmt.Sprint("exit codes ", exitDone, exitFailure, exitBadInput, exitTargets, exitInterrupted)}
	for _, cmd := range allCommands() {
		path := cmd.CommandPath()
		surface = append(surface, path)
		cmd.LocalFlags().VisitAll(func(f *pflag.Flag) {
			if f.Name == "concurrency" {
				f.DefValue = "" // it follows the machine's cores
			}
			surface = append(surface, strings.TrimSpace(fmt.Sprintf("%s --%s %s %s", path, f.Name, f.Value.Type(), f.DefValue)))
			if f.Shorthand != "" {
				surface = append(surface, fmt.Sprintf("%s --%s is -%s", path, f.Name, f.Shorthand))
			}
			if choice, ok := f.Value.(choiceValue); ok {
				for _, word := range choice.choices {
					surface = append(surface, fmt.Sprintf("%s --%s takes %s", path, f.Name, word))
				}
			}
		})
	}
	comparePins(t, "commands", surface)
}

// printedJSON gives the type that each command prints. Nil is for JSON that is pinned elsewhere.
var printedJSON = map[string]any{
	"optimize": result.Result{},
	// These print what optimize does.
	"analyze": nil, "simulate": nil, "report": nil,
	// These print the model's keys.
	"convert": nil, "show": nil, "schema": nil,

	"sweep":      sweep.Report{},
	"diff":       diff.Report{},
	"check":      checkJSON{},
	"submit":     submitJSON{},
	"list":       []store.Network{},
	"history":    store.History{},
	"choose":     chooseJSON{},
	"db url":     urlJSON{},
	"db status":  statusJSON{},
	"db start":   statusJSON{},
	"db stop":    statusJSON{},
	"db migrate": migrateJSON{},
	"db grant":   grantJSON{},
	"db revoke":  grantJSON{},

	"traffic add":     trafficAddedJSON{},
	"traffic list":    []store.Level{},
	"traffic remove":  trafficRemovedJSON{},
	"schedule add":    scheduleJSON{},
	"schedule list":   []scheduleJSON{},
	"schedule pause":  scheduleState{},
	"schedule resume": scheduleState{},
	"schedule remove": scheduleRemovedJSON{},
	"schedule run":    runJSON{},
	"runs":            []store.Run{},
	"runs cancel":     runJSON{},
}

func TestSurfaceOfJSON(t *testing.T) {
	var surface []string
	for _, cmd := range allCommands() {
		name := strings.TrimPrefix(cmd.CommandPath(), "headroom ")
		value, listed := printedJSON[name]
		if !listed && cmd.Flags().Lookup("format") != nil {
			t.Errorf("add %q to printedJSON", name)
		}
		if value != nil {
			surface = append(surface, jsonFields(name+": ", reflect.TypeOf(value))...)
		}
	}
	comparePins(t, "json", surface)
}

// jsonFields lists the paths in a type's JSON, each with its kind of value.
func jsonFields(path string, t reflect.Type) []string {
	switch {
	case t.Kind() == reflect.Pointer:
		return append(jsonFields(path, t.Elem()), path+" may be null")
	case t.Implements(reflect.TypeFor[encoding.TextMarshaler]()):
		return []string{path + " string"}
	case t.Implements(reflect.TypeFor[json.Marshaler]()):
		return []string{path + " as " + t.String() + " writes it"}
	case t.Kind() == reflect.Slice:
		return jsonFields(path+"[]", t.Elem())
	case t.Kind() == reflect.Map:
		return jsonFields(path+".*", t.Elem())
	case t.Kind() != reflect.Struct:
		return []string{path + " " + strings.TrimRight(t.Kind().String(), "0123456789")}
	}
	var fields []string
	for field := range t.Fields() {
		name, options, _ := strings.Cut(field.Tag.Get("json"), ",")
		switch {
		case field.Anonymous && name == "":
			fields = append(fields, jsonFields(path, field.Type)...)
		case field.IsExported() && name != "-":
			if name == "" {
				name = field.Name
			}
			if strings.Contains(options, "omit") {
				name += "?"
			}
			fields = append(fields, jsonFields(path+"."+name, field.Type)...)
		}
	}
	return fields
}

// The list makes each new exported name a choice. Whether a released one still
// works as it did is for .ci/api to say.
func TestSurfaceOfGo(t *testing.T) {
	t.Parallel()
	// Naming the packages first spares compiling those that are not public.
	all, err := packages.Load(&packages.Config{Mode: packages.NeedName, Dir: repository}, "./...")
	must(t, err)
	var public []string
	for _, p := range all {
		if p.Name != "main" && !slices.Contains(strings.Split(p.PkgPath, "/"), "internal") {
			public = append(public, p.PkgPath)
		}
	}
	loaded, err := packages.Load(&packages.Config{Mode: packages.NeedName | packages.NeedTypes, Dir: repository}, public...)
	must(t, err)
	if packages.PrintErrors(loaded) > 0 {
		t.FailNow()
	}
	var surface []string
	for _, p := range loaded {
		short := strings.TrimPrefix(p.PkgPath, modulePath+"/")
		for _, name := range p.Types.Scope().Names() {
			if object := p.Types.Scope().Lookup(name); object.Exported() {
				surface = append(surface, exportedNames(short+"."+name, object)...)
			}
		}
	}
	comparePins(t, "go", surface)
}

// exportedNames returns a name and, for a type, those of its fields and methods.
func exportedNames(name string, object types.Object) []string {
	names := []string{name}
	if _, isType := object.(*types.TypeName); !isType {
		return names
	}
	if fields, ok := object.Type().Underlying().(*types.Struct); ok {
		for field := range fields.Fields() {
			if field.Exported() {
				names = append(names, name+"."+field.Name())
			}
		}
	}
	for method := range types.NewMethodSet(types.NewPointer(object.Type())).Methods() {
		if method.Obj().Exported() {
			names = append(names, name+"."+method.Obj().Name())
		}
	}
	return names
}
