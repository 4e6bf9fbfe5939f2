package logs

import (
	"bufio"
	"bytes"
	"cmp"
	"compress/zlib"
	"crypto/sha256"
	"encoding/base64"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/headroom/headroom/model"
)

// A packed log is a zlib stream of unsigned varints:
//
//	jobs, columns, the first time as its two's complement, the tick in nanoseconds
//	the ticks from each time to the next
//	for each column, its form and then its values
//
// A form up to mostDecimals says that the values follow times ten to that power.
// formBits says that their IEEE bits follow, and formCopy + k that the column equals
// column k and nothing follows. Columns are in the order of their nodes' names, which
// are kept elsewhere. Stored digests depend on this layout, so it must never change.
const (
	mostDecimals = 9
	formBits     = mostDecimals + 1
	formCopy     = formBits + 1
)

// MaxValues is the most times and values of work in all the logs of a model: 3.2 GB.
const MaxValues = 400_000_000

// textPrefix starts a log that is packed as text. The rest is in base64.
const textPrefix = "log1."

// errDamaged says that packed data is not what Pack wrote.
var errDamaged = errors.New("the packed log is damaged or cut short")

// Nodes returns the nodes that a log has work for, in the order of its packed columns.
func Nodes(log *model.Log) []string {
	nodes := []string{}
	for _, w := range sortedWork(log) {
		nodes = append(nodes, w.Node)
	}
	return nodes
}

func sortedWork(log *model.Log) []model.LogWork {
	return slices.SortedFunc(slices.Values(log.Work), func(a, b model.LogWork) int { return cmp.Compare(a.Node, b.Node) })
}

// Digest identifies a log's times and values, whatever its nodes are called.
func Digest(log *model.Log) []byte {
	hash := sha256.New()
	write(hash, log)
	return hash.Sum(nil)
}

// Pack returns a log's times and values, which [Unpack] gives back bit for bit.
func Pack(log *model.Log) []byte {
	var packed bytes.Buffer
	zipped, _ := zlib.NewWriterLevel(&packed, zlib.BestSpeed) // the level is valid
	write(zipped, log)
	zipped.Close()
	return packed.Bytes()
}

// PackText is Pack as one word of text.
func PackText(log *model.Log) string {
	return textPrefix + base64.RawURLEncoding.EncodeToString(Pack(log))
}

// write takes a writer to memory, which cannot fail.
func write(to io.Writer, log *model.Log) {
	out := bufio.NewWriterSize(to, 1<<16)
	defer out.Flush()
	put := func(x uint64) { out.Write(binary.AppendUvarint(out.AvailableBuffer(), x)) }

	var first int64
	if len(log.Times) > 0 {
		first = log.Times[0]
	}
	tick := tickOf(log.Times)
	for _, x := range [...]int64{int64(len(log.Times)), int64(len(log.Work)), first, int64(tick)} {
		put(uint64(x))
	}
	for i := 1; i < len(log.Times); i++ {
		put(uint64(log.Times[i]-log.Times[i-1]) / tick)
	}
	work := sortedWork(log)
	for i, w := range work {
		if k := slices.IndexFunc(work[:i], func(earlier model.LogWork) bool { return slices.Equal(earlier.Values, w.Values) }); k >= 0 {
			put(uint64(formCopy + k))
			continue
		}
		form := formOf(w.Values)
		put(uint64(form))
		for _, value := range w.Values {
			if form == formBits {
				put(math.Float64bits(value))
			} else {
				put(uint64(math.Round(value * math.Pow10(form))))
			}
		}
	}
}

// tickOf returns the greatest common divisor of the gaps, and at least 1.
func tickOf(times []int64) (tick uint64) {
	for i := 1; i < len(times) && tick != 1; i++ {
		for gap := uint64(times[i] - times[i-1]); gap > 0; {
			tick, gap = gap, tick%gap
		}
	}
	return max(tick, 1)
}

// formOf returns the fewest decimals that give every value exactly, or else formBits.
func formOf(values []float64) int {
	for decimals := range mostDecimals + 1 {
		power := math.Pow10(decimals)
		inexact := func(x float64) bool { return !(x >= 0 && x*power < 1<<53 && math.Round(x*power)/power == x) }
		if !slices.ContainsFunc(values, inexact) {
			return decimals
		}
	}
	return formBits
}

// UnpackText undoes [PackText]. Spaces and line ends within the text do not count.
func UnpackText(text string, mostValues int) (*model.Log, error) {
	encoded, found := strings.CutPrefix(strings.Join(strings.Fields(text), ""), textPrefix)
	if !found {
		return nil, errors.New("this is not a packed log")
	}
	return Unpack(base64.NewDecoder(base64.RawURLEncoding, strings.NewReader(encoded)), mostValues)
}

// Unpack undoes [Pack]. The columns of work have no nodes yet. It refuses more than
// the given number of times and values before it reads them.
func Unpack(packed io.Reader, mostValues int) (*model.Log, error) {
	zipped, err := zlib.NewReader(packed)
	if err != nil {
		return nil, errDamaged
	}
	in := &varints{Reader: bufio.NewReaderSize(zipped, 1<<16)}
	jobs, columns, first, tick := in.next(), in.next(), int64(in.next()), int64(in.next())
	const mostColumns = 1 << 20
	switch {
	case in.damaged || jobs == 0 || columns > mostColumns:
		return nil, errDamaged
	case jobs > model.MaxLogJobs || jobs*(1+columns) > uint64(mostValues):
		return nil, fmt.Errorf("the logs hold more than %d jobs, or %d times and values of work, which are the limits", model.MaxLogJobs, MaxValues)
	}
	// The times grow as they are read, so that a false count takes no memory.
	log := &model.Log{Times: []int64{first}}
	for time := first; len(log.Times) < int(jobs) && !in.damaged; {
		time += int64(in.next()) * tick
		log.Times = append(log.Times, time)
	}
	for len(log.Work) < int(columns) && !in.damaged {
		log.Work = append(log.Work, model.LogWork{Values: in.column(log)})
	}
	// Reading to the end has zlib compare its checksum.
	if _, err := in.ReadByte(); in.damaged || err != io.EOF {
		return nil, errDamaged
	}
	return log, nil
}

// varints reads numbers, and zeros once the data has turned out to be damaged.
type varints struct {
	*bufio.Reader
	damaged bool
}

func (in *varints) next() uint64 {
	x, err := binary.ReadUvarint(in.Reader)
	if in.damaged = in.damaged || err != nil; in.damaged {
		return 0
	}
	return x
}

// column reads the next column of a log.
func (in *varints) column(log *model.Log) []float64 {
	form := in.next()
	if form >= formCopy {
		if in.damaged = form-formCopy >= uint64(len(log.Work)); in.damaged {
			return nil
		}
		return log.Work[form-formCopy].Values
	}
	values, power := make([]float64, len(log.Times)), math.Pow10(int(form))
	for i := 0; i < len(values) && !in.damaged; i++ {
		if x := in.next(); form == formBits {
			values[i] = math.Float64frombits(x)
		} else {
			values[i] = float64(x) / power
		}
	}
	return values
}
