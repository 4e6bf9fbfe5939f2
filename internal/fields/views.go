package fields

import (
	"regexp"
	"slices"

	"github.com/headroom/headroom/internal/text/quantity"
	"github.com/headroom/headroom/model"
)

// Fact is one key of a part, with its default applied. The first fact of a part
// is the one that says most about it.
type Fact struct {
	Key string
	// Value is a number in SI units, text, a truth value, a list of names or nil.
	Value any
	Kind  quantity.Kind
}

func fact(key string, value any) []Fact { return []Fact{{Key: key, Value: value}} }

func namesFact(key string, names []string) []Fact {
	if len(names) == 0 {
		return fact(key, nil)
	}
	return fact(key, slices.Clone(names))
}

// within makes facts those of the keys inside another.
func within(key string, facts []Fact) []Fact {
	for i := range facts {
		facts[i].Key = key + "." + facts[i].Key
	}
	return facts
}

// WithoutDefaults takes a pointer to any struct of a model. It returns that, or a
// pointer to a copy in which each field that spells out its default is zero. The
// structs inside it are the caller's to visit.
func WithoutDefaults(v any) any {
	switch v := v.(type) {
	case *model.Network:
		return networkPart.withoutDefaults(v)
	case *model.Units:
		return unitsPart.withoutDefaults(v)
	case *model.Resource:
		return nodePart.withoutDefaults(v)
	case *model.Cost:
		return costPart.withoutDefaults(v)
	case *model.Option:
		return nodeOptionPart.withoutDefaults(v)
	case *model.Link:
		return linkOnlyPart.withoutDefaults(v)
	case *model.Arrival:
		return arrivalPart.withoutDefaults(v)
	case *model.Flow:
		return flowPart.withoutDefaults(v)
	case *model.Transit:
		return transitPart.withoutDefaults(v)
	case *model.Demand:
		return demandPart.withoutDefaults(v)
	case *model.Target:
		return targetPart.withoutDefaults(v)
	case *model.Scenario:
		return scenarioPart.withoutDefaults(v)
	case *model.Period:
		cleared := *v
		cleared.Scale = unless(v.Scale, 1)
		return &cleared
	}
	return v
}

// Column says how the cells of a table hold a key's value.
type Column struct {
	Key string
	// Numeric cells hold a quantity of the given Kind, or YAML. Others hold text.
	Numeric bool
	Kind    quantity.Kind
	// Separator splits the cells that hold a list.
	Separator *regexp.Regexp
}

var (
	listCell = Column{Separator: regexp.MustCompile(`\s*[,;]\s*`)}
	pathCell = Column{Separator: regexp.MustCompile(`\s*(?:,|;|->|>|→)\s*`)}
)

// The columns of each table, and the rows of a workbook's settings.
var (
	NodeColumns    = columnsOf("", nodePart.specs)
	LinkColumns    = columnsOf("", slices.Concat(linkEndsPart.specs, linkOnlyPart.specs, linkResourcePart.specs))
	TransitColumns = columnsOf("", transitPart.specs)
	SiteColumns    = columnsOf("", sitePart.specs)
	DemandColumns  = columnsOf("", demandPart.specs)
	TargetColumns  = columnsOf("", targetPart.specs)
	SettingColumns = columnsOf("", networkPart.specs)
)

// columnsOf returns a column for each key, and then those of the keys inside them.
func columnsOf(prefix string, specs []spec) (columns []Column) {
	var inner []Column
	for _, s := range specs {
		s.cell.Key = prefix + s.key
		columns, inner = append(columns, s.cell), append(inner, s.inner...)
	}
	return append(columns, inner...)
}
