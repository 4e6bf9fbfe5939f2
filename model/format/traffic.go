package format

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/headroom/headroom/internal/fields/doc"
	"github.com/headroom/headroom/internal/text/quantity"
	"github.com/headroom/headroom/internal/text/suggest"
)

// readTraffic returns a map with the demands, or the arrivals and flows, of a file.
func (l *loader) readTraffic(name *doc.Node, path string) *doc.Node {
	data, ok := l.follow(name, path)
	if !ok {
		return nil
	}
	source := &doc.Source{Path: path}
	found := recognize(source, data, &l.Report)
	if demands := found.foreign.Get("demands"); demands != nil {
		return new(source.Map(demands.At, "", *demands))
	}
	if found.foreign != nil {
		l.Fail(name.Place(), name.Label()+suggest.Quote(path)+" holds no demands", "give an SNDlib matrix, or a table of demands or arrivals")
		return nil
	}
	t := openTable(source, found, l.totals.in(trafficSchema), &l.Report, "traffic", "demands", "arrivals")
	if t == nil {
		return nil
	}
	if !t.Matrix && t.Find("from") < 0 {
		t.Columns[t.Find("rate")].Kind = quantity.Rate
		return l.withEntries(readTable("arrivals", t, &l.Report))
	}
	traffic := readTable("demands", t, &l.Report)
	if demands := traffic.Get("demands"); demands != nil {
		for i := range demands.Items {
			d := &demands.Items[i]
			if flow := d.Get("flow"); flow != nil {
				flow.Key = "name"
			}
		}
	}
	return traffic
}

// withEntries names the node of each row that gives only a flow, which must have one entry.
func (l *loader) withEntries(traffic *doc.Node) *doc.Node {
	flows := itemsOf(traffic.Get("flows"))
	for i := range flows {
		arrival := flows[i].Get("arrivals").Get("")
		if arrival == nil {
			continue
		}
		own := l.root.Get("flows").Get(flows[i].Key)
		switch path, arrivals := itemsOf(own.Get("path")), itemsOf(own.Get("arrivals")); {
		case len(path) > 0:
			arrival.Key = path[0].Text
		case len(arrivals) == 1:
			arrival.Key = arrivals[0].Key
		default:
			l.Fail(arrival.Place(), "the row names no node, and the model has no flow "+suggest.Quote(flows[i].Key)+" with one entry", "say where it enters in a column named node")
			return nil
		}
	}
	return traffic
}

// replaceTraffic puts a file's traffic in place of the model's: all the demands, or
// the arrivals of each flow that the file lists.
func (l *loader) replaceTraffic(root, traffic *doc.Node) {
	if demands := traffic.Get("demands"); demands != nil {
		if own := root.Get("demands"); own != nil && own.Source == root.Source {
			l.Warn(own.Place(), "these demands are not used, since traffic replaces them")
		}
		put(root, *demands)
	}
	if arrivals := traffic.Get("arrivals"); arrivals != nil && len(arrivals.Items) > 0 {
		if own := root.Get("arrivals"); (own == nil || len(own.Items) == 0) && root.Get("flows") != nil {
			l.Fail(arrivals.Items[0].KeyPlace(), "the row names no flow, and the model has only named flows", "say which in a column named flow")
		}
		put(root, *arrivals)
	}
	if flows := traffic.Get("flows"); flows != nil {
		changeFlows(root, flows, func(flow *doc.Node, keys []doc.Node) {
			arrivals := keys[0]
			if path := flow.Get("path"); path != nil && len(path.Items) > 0 && len(arrivals.Items) == 1 && arrivals.Items[0].Key == path.Items[0].Text {
				arrivals = arrivals.Items[0]
				arrivals.Key = "rate"
			}
			put(flow, arrivals)
		})
	}
}

// expandScenario reads the files that a scenario's traffic key names. Demands become
// its matrices. Each file of arrivals becomes a scenario of its own, with the name
// that a matrix would have.
func (l *loader) expandScenario(root *doc.Node, scenario doc.Node) (expanded []doc.Node) {
	pattern := scenario.Get("traffic")
	if pattern == nil {
		return []doc.Node{scenario}
	}
	matrices := pattern.Source.Map(pattern.At, "matrices")
	for _, path := range l.glob(pattern) {
		if l.Full() {
			break
		}
		traffic := l.readTraffic(pattern, path)
		if demands := traffic.Get("demands"); demands != nil {
			demands.Key = stem(path)
			matrices.Add(*demands)
		} else if traffic != nil {
			one := withArrivals(scenario, root, traffic)
			one.Key += "/" + stem(path)
			expanded = append(expanded, one)
		}
	}
	if own := scenario.Get("matrices"); own != nil {
		l.Fail(own.Place(), "matrices: cannot stand beside traffic", "keep one of the two")
	}
	if len(matrices.Items) > 0 || len(expanded) == 0 {
		put(&scenario, matrices)
		expanded = append(expanded, scenario)
	}
	return expanded
}

// withArrivals returns a scenario in which a file's arrivals replace the model's.
func withArrivals(scenario doc.Node, root, traffic *doc.Node) doc.Node {
	// replace sets to zero the model's arrivals that the file omits, and lets the scenario's own stand.
	replace := func(base, file, own *doc.Node) doc.Node {
		var rates []doc.Node
		if arrivals := base.Get("arrivals"); arrivals != nil {
			for _, a := range arrivals.Items {
				rates = append(rates, a.Source.Text(a.KeyAt, a.Key, "0"))
			}
		}
		arrivals := *file.Get("arrivals")
		if arrivals.Items = overlay(rates, arrivals.Items); own.Get("arrivals") != nil {
			arrivals.Items = overlay(arrivals.Items, own.Get("arrivals").Items)
		}
		return arrivals
	}
	if len(traffic.Get("arrivals").Items) > 0 {
		put(&scenario, replace(root, traffic, &scenario))
	}
	if flows := traffic.Get("flows"); flows != nil {
		own := scenario.Get("flows")
		for i := range flows.Items {
			flow := &flows.Items[i]
			flow.Items[0] = replace(root.Get("flows").Get(flow.Key), flow, own.Get(flow.Key))
			if rate := own.Get(flow.Key).Get("rate"); rate != nil {
				flow.Items[0] = *rate
			}
		}
		if own != nil {
			flows.Items = overlay(own.Items, flows.Items)
		}
		put(&scenario, *flows)
	}
	return scenario
}

// glob returns the files that a value names: one file, those that fit a pattern,
// or all in a folder.
func (l *loader) glob(n *doc.Node) []string {
	if !l.namesFile(n) {
		return nil
	}
	path := resolve(n)
	pattern := literal.Replace(path)
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		pattern = filepath.Join(pattern, "*")
	} else if !strings.Contains(path, "*") {
		return []string{path}
	}
	paths, _ := filepath.Glob(pattern) // with only * left special, the pattern is well formed
	paths = slices.DeleteFunc(paths, func(path string) bool {
		info, err := os.Stat(path)
		name := filepath.Base(path) // skip hidden files, and the lock files of office programs
		return err == nil && info.IsDir() || strings.HasPrefix(name, ".") || strings.HasPrefix(name, "~$")
	})
	if len(paths) == 0 {
		l.Fail(n.Place(), n.Label()+suggest.Quote(n.Text)+" matches no file", "check the path, which starts at the model file's folder")
	}
	return paths
}

// literal escapes what filepath.Glob treats as special, except *.
var literal = strings.NewReplacer("[", "[[]", "?", "[?]")
