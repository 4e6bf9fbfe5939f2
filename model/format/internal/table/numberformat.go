package table

import (
	"encoding/xml"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/headroom/headroom/internal/text/lazy"
	"github.com/headroom/headroom/internal/text/money"
	"github.com/headroom/headroom/internal/text/quantity"
)

// numberFormat is what a cell's format says about the meaning of its number.
type numberFormat struct {
	date, clock bool
	unit        string // such as %, or the Gbps in 0.0 "Gbps"
	currency    string // with any period, as in €/month
}

var plainFormat numberFormat

// lengthOf returns so many days, to the millisecond. Times that were filled down a
// column drift from the whole seconds that they show, so one within 5 ms of that is that.
func lengthOf(days float64) (milliseconds int64) {
	exact := math.Round(days * 86400e3)
	if whole := math.Round(exact/1000) * 1000; whole > 0 && math.Abs(exact-whole) <= 5 {
		return int64(whole)
	}
	return int64(exact)
}

// dayZero is the day from which a workbook counts its dates.
func dayZero(is1904 bool) time.Time {
	if is1904 {
		return time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
	}
	return time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)
}

func (f numberFormat) show(value float64, is1904 bool) string {
	switch inRange := 0 <= value && value < 1e6; {
	case f.clock && !f.date && inRange && value < 400:
		length := time.Duration(lengthOf(value)) * time.Millisecond
		return strconv.Itoa(int(length.Hours())) + time.Time{}.Add(length).Format(":04:05.999")
	case (f.date || f.clock) && inRange:
		moment := time.UnixMilli(dayZero(is1904).UnixMilli() + lengthOf(value)).UTC()
		return strings.TrimSuffix(moment.Format("2006-01-02 15:04:05.999"), " 00:00:00")
	case f.unit == "%":
		return strconv.FormatFloat(100*value, 'g', 15, 64) + "%"
	}
	return quantity.Format(value, quantity.Number) + f.unit
}

func (w *Workbook) readStyles(part string) error {
	if part == "" {
		return nil
	}
	codes, inCellStyles := map[int]numberFormat{}, false
	return w.walk(part, func(in *tokens, e xml.StartElement) error {
		switch id := atoi(attr(e, "numFmtId")); {
		case in.depth == 2:
			inCellStyles = e.Name.Local == "cellXfs"
		case e.Name.Local == "numFmt" && in.depth == 3:
			codes[id] = customFormat(attr(e, "formatCode"))
		case e.Name.Local == "xf" && inCellStyles:
			format, custom := codes[id]
			if !custom {
				format = builtInFormat(id)
			}
			w.formats = append(w.formats, format)
		}
		return nil
	})
}

// builtInFormat follows the numbering of ECMA-376, part 1, 18.8.30.
func builtInFormat(id int) numberFormat {
	switch {
	case id == 9 || id == 10:
		return numberFormat{unit: "%"}
	case 18 <= id && id <= 21 || 45 <= id && id <= 47:
		return numberFormat{clock: true}
	}
	return numberFormat{date: 14 <= id && id <= 22 || 27 <= id && id <= 36 || 50 <= id && id <= 58}
}

// literals are the parts of a format that are shown as they stand, or not at all.
var literals = lazy.Regexp(`"[^"]*"|\\.|[_*].|\[[^\]]*\]`)

var (
	// elapsed is the [h] or [mm] of a duration, which does not wrap round.
	elapsed = lazy.Regexp(`(?i)^\[(?:h+|m+|s+)\]$`)
	// currencySign is that of [$€-407], or one that stands bare. [$-407] only names a language.
	currencySign = lazy.Regexp(`\[\$([^\]-]+)|(?:^|[^\["\\])([$€£¥])`)
)

func customFormat(code string) (f numberFormat) {
	code, _, _ = strings.Cut(code, ";")
	shown, written := "", code
	code = strings.ToLower(literals().ReplaceAllStringFunc(code, func(literal string) string {
		if literal[0] == '"' || literal[0] == '\\' {
			shown += strings.Trim(literal, `"\`)
		}
		if elapsed().MatchString(literal) {
			return literal
		}
		return ""
	}))
	code = strings.NewReplacer("general", "", "standard", "").Replace(code)
	f.date, f.clock = strings.ContainsAny(code, "yd"), strings.ContainsAny(code, "hms")
	// Commas after the digits divide what is shown, so the unit is not the number's.
	if unit, kind, known := quantity.Unit(trim(shown)); known && !strings.HasSuffix(trim(code), ",") {
		if f.unit = unit; kind == quantity.Fraction {
			f.unit = " %" // shown, but not multiplied by 100
		}
	}
	if sign := currencySign().FindStringSubmatch(written); sign != nil {
		shown = sign[1] + sign[2] + " " + shown
	}
	if stated, _ := money.ParseUnit(shown); stated.Currency != "" {
		if strings.Contains(code, ",") && !strings.Contains(code, "#,#") || strings.HasSuffix(strings.TrimRight(code, " €$£"), ",") {
			stated.Power = 0 // what is shown has been divided
		}
		f.currency = stated.String()
	}
	if strings.Contains(code, "%") {
		f.unit = "%"
	}
	return f
}
