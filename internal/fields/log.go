package fields

import (
	"cmp"
	"encoding/hex"
	"fmt"
	"math"
	"slices"
	"strconv"
	"time"

	"github.com/headroom/headroom/internal/fields/doc"
	"github.com/headroom/headroom/internal/logs"
	"github.com/headroom/headroom/internal/text/suggest"
	"github.com/headroom/headroom/model"
)

// LogFile says which rows and columns of which files make a log. Each value is a
// scalar with its place, or nil where its key is absent.
type LogFile struct {
	File, Time, Start, End, Zone *doc.Node
	// Work has the column of each node under the node's name, which is empty for a demand.
	Work []doc.Node
	// Where has the pattern of each column under the column's name.
	Where []doc.Node
	// TimeUnit is that of offsets whose column names none.
	TimeUnit string
	// Room is how many times and values of work the model's other logs leave for this one.
	Room int

	data *doc.Node
}

// LogReader reads a log from files. It returns nil if the report says why it could not.
type LogReader func(*LogFile) *model.Log

var logPart = newPart(order{},
	logKey("file", func(f *LogFile) **doc.Node { return &f.File }, "A table, JSON lines or a web server's log, gzipped or not, or a pattern of such files."),
	logKey("data", func(f *LogFile) **doc.Node { return &f.data }, "In place of file: the times and work, as show and convert pack them."),
	logKey("time", func(f *LogFile) **doc.Node { return &f.Time }, "The column of arrival times, with the unit of offsets in brackets: at (ms)."),
	custom[LogFile]("work", anyOf(ref("name"), mapOf(ref("name"))), "By node, the column of each job's work there. For a demand, the column of packet bytes."),
	custom[LogFile]("where", mapOf(ref("name")), "By column, the pattern that a row must match to count.").
		reads(func(d *decoder, f *LogFile, n *doc.Node) { f.Where = d.scalars(n) }),
	logKey("start", func(f *LogFile) **doc.Node { return &f.Start }, "Earlier rows do not count."),
	logKey("end", func(f *LogFile) **doc.Node { return &f.End }, "Rows from this time on do not count."),
	logKey("tz", func(f *LogFile) **doc.Node { return &f.Zone }, "The zone of times that have none. Default UTC."),
)

func logKey(key string, at func(*LogFile) **doc.Node, help string) field[LogFile] {
	return custom[LogFile](key, ref("name"), help).reads(func(d *decoder, f *LogFile, n *doc.Node) {
		if d.name(n) != "" {
			*at(f) = n
		}
	})
}

// scalars returns the entries of a map whose values must be text.
func (d *decoder) scalars(n *doc.Node) []doc.Node {
	entries := d.entries(n)
	for i := range entries {
		d.is(&entries[i], doc.Scalar)
	}
	return entries
}

// logField is the log of a source, which is a demand or else has nodes.
func logField[T any](ofDemand bool, at func(*T) **model.Log) field[T] {
	return custom[T]("log", anyOf(ref("file"), ref("log")), "The jobs as they really came, one a row, to be replayed.").inCell(Column{Numeric: true}).
		reads(func(d *decoder, v *T, n *doc.Node) { *at(v) = d.log(n, ofDemand) }).
		writes(func(r *record, v *T) {
			if *at(v) != nil {
				*r = append(*r, encodeLog(*at(v)))
			}
		}).
		compares(func(v *T) []Fact { return logFact(*at(v)) })
}

// sourceLogs is what the decoder keeps about logs.
type sourceLogs struct {
	read LogReader
	// known holds each log that has been read, so that a second pass reads no file.
	known map[nodeID]*model.Log
	// values counts the times and work that have been read.
	values int
	// unread is set when a log could not be read.
	unread bool
}

// ownRate stands for the rate of a source that has a log and states none, until all
// logs have been read and their span is known.
var ownRate = math.Inf(-1)

// rateOfLog returns the rate of a source that has no key for it, and so needs a log.
func (d *decoder) rateOfLog(source *doc.Node) float64 {
	if source.Get("log") != nil {
		return ownRate
	}
	d.required(source, "rate")
	return math.NaN()
}

func (d *decoder) log(n *doc.Node, ofDemand bool) *model.Log {
	log, known := d.logs.known[identify(n)]
	if !known {
		log = d.readLog(n, ofDemand)
		d.logs.known[identify(n)] = log
	}
	d.logs.unread = d.logs.unread || log == nil
	return log
}

func (d *decoder) readLog(n *doc.Node, ofDemand bool) *model.Log {
	f, before := &LogFile{TimeUnit: cmp.Or(d.network.Units.Time, "s")}, d.Count()
	if n.Kind == doc.Scalar && d.name(n) != "" {
		f.File = n
	} else if logPart.decode(d, f, n) {
		f.Work = d.logWork(n.Get("work"), ofDemand)
	}
	switch {
	case d.Count() > before:
	case f.data != nil:
		return d.unpackLog(n, f)
	case f.File == nil:
		d.required(n, "file")
	case d.logs.read != nil:
		f.Room = logs.MaxValues - d.logs.values
		log := d.logs.read(f)
		if log != nil {
			d.logs.values += len(log.Times) * (1 + len(log.Work))
		}
		return log
	}
	return nil
}

func (d *decoder) logWork(work *doc.Node, ofDemand bool) []doc.Node {
	switch {
	case work == nil:
	case ofDemand && work.Kind == doc.Map:
		d.fail(work, "a demand's work is one column, of the packets' bytes", "write work: COLUMN")
	case ofDemand && d.name(work) != "":
		column := *work
		column.Key = ""
		return []doc.Node{column}
	case !ofDemand && work.Kind == doc.Scalar:
		d.fail(work, "does not say at which node the work is done", "write work: {NODE: "+doc.Inline(work)+"}")
	case !ofDemand:
		return d.scalars(work)
	}
	return nil
}

// unpackLog reads a log's data, whose columns work names by their numbers.
func (d *decoder) unpackLog(n *doc.Node, f *LogFile) *model.Log {
	for i := range n.Items {
		if entry := &n.Items[i]; entry.Key != "data" && entry.Key != "work" {
			d.fail(entry, "cannot stand beside data, which holds only the times and work that count", "remove it, or name the log's file in place of data")
			return nil
		}
	}
	packed, err := logs.UnpackText(f.data.Text, logs.MaxValues-d.logs.values)
	if err != nil {
		d.fail(f.data, err.Error(), "write the model again with `headroom show` or `headroom convert`, or name the log's file")
		return nil
	}
	d.logs.values += len(packed.Times) * (1 + len(packed.Work))
	log := &model.Log{Times: packed.Times}
	for i := range f.Work {
		w := &f.Work[i]
		column, err := strconv.Atoi(w.Text)
		if err != nil || column < 1 || column > len(packed.Work) {
			d.fail(w, "the data has no column "+suggest.Quote(w.Text), fmt.Sprintf("give a column's number, from 1; it has %d", len(packed.Work)))
			return nil
		}
		log.Work = append(log.Work, model.LogWork{Node: w.Key, Values: packed.Work[column-1].Values})
	}
	return log
}

func encodeLog(log *model.Log) doc.Node {
	var r, work record
	for i, node := range logs.Nodes(log) {
		if node == "" {
			r.count("work", i+1, 1)
		} else {
			work.count(node, i+1, 1)
		}
	}
	r.nested("work", work)
	r.text("data", logs.PackText(log))
	return r.node("log")
}

// logFact describes a log in words that change whenever it does.
func logFact(log *model.Log) []Fact {
	if log == nil || len(log.Times) == 0 {
		return fact("log", nil)
	}
	moment := func(i int) string { return time.Unix(0, log.Times[i]).UTC().Format(time.RFC3339) }
	text := fmt.Sprintf("%d jobs from %s to %s", len(log.Times), moment(0), moment(len(log.Times)-1))
	if nodes := logs.Nodes(log); len(nodes) > 0 && nodes[0] != "" {
		text += ", with work at " + suggest.List(nodes, len(nodes))
	}
	return fact("log", text+" (digest "+hex.EncodeToString(logs.Digest(log)[:4])+")")
}

// settleLogs gives each source without a rate that of its log.
// A model whose demands all log their packets' bytes needs no packet_size.
func (d *decoder) settleLogs() {
	if len(d.logs.known) == 0 {
		return
	}
	n := d.network
	if n.PacketSize == 0 {
		n.PacketSize = meanPacket(n.Demands)
	}
	for s := range logs.Sources(n) {
		if *s.Rate != ownRate {
			continue
		}
		// Where there is no rate to be had, the log has been or will be refused.
		if *s.Rate = 0; *s.Log != nil {
			if rate := n.LogRate(*s.Log, s.IsDemand()); rate < math.Inf(1) {
				*s.Rate = rate
			}
		}
	}
}

// meanPacket returns the mean bytes of all packets, or 0 unless every demand logs them.
func meanPacket(demands []model.Demand) float64 {
	bytes, packets := 0.0, 0
	for i := range demands {
		log := demands[i].Log
		if log == nil || len(log.Work) == 0 {
			return 0
		}
		bytes, packets = bytes+log.Work[0].Total(), packets+len(log.Times)
	}
	return bytes / float64(max(packets, 1))
}

// withoutOwnRates returns a network in which the sources that run their logs as
// recorded have ownRate, so that their text still means that after a log has changed.
func withoutOwnRates(n *model.Network) *model.Network {
	if !logs.Any(n) {
		return n
	}
	n = logs.Editable(n)
	for _, s := range logs.Logged(n) {
		if *s.Rate == n.LogRate(*s.Log, s.IsDemand()) {
			*s.Rate = ownRate
		}
	}
	return n
}

// sourceAmount is the rate of a source, which one that has a log may leave out.
func sourceAmount[T any](plain field[T], at func(*T) *float64) field[T] {
	plain.required = false
	return plain.writes(func(r *record, v *T) {
		if *at(v) != ownRate {
			plain.write(r, v)
		}
	})
}

// refuseLog refuses a log in a scenario's change to a source.
func (d *decoder) refuseLog(change *doc.Node) bool {
	i := slices.IndexFunc(change.Items, func(entry doc.Node) bool { return entry.Key == "log" })
	if i >= 0 {
		d.fail(&change.Items[i], "a scenario cannot bring a log of its own", "give the log to the model's source, and a rate or a scale here")
	}
	return i >= 0
}
