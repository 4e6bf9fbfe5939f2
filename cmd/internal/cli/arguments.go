package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/headroom/headroom/cmd/internal/plan"
	"github.com/headroom/headroom/internal/render/readable"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/format"
	"github.com/headroom/headroom/model/result"
	"github.com/headroom/headroom/store"
)

// fileExtensions mark an argument as a file even where it is missing, so that a
// mistyped file name starts no database.
var fileExtensions = []string{".yaml", ".yml", ".json", ".xlsx", ".csv", ".tsv", ".txt", ".xml", ".graphml", ".jsimg"}

// namesFile reports whether a MODEL argument is a file, not a stored network.
func namesFile(argument string) bool {
	if info, err := os.Stat(argument); err == nil && !info.IsDir() {
		return true
	}
	slashed := filepath.ToSlash(argument)
	return filepath.IsAbs(argument) || strings.HasPrefix(slashed, "./") || strings.HasPrefix(slashed, "../") ||
		slices.Contains(fileExtensions, strings.ToLower(filepath.Ext(argument)))
}

// loadModel reads a MODEL argument: a file, NAME or NAME@VERSION.
func (a *app) loadModel(ctx context.Context, argument string) (plan.Model, error) {
	if namesFile(argument) {
		return a.readFile(ctx, argument)
	}
	db, err := a.openStore(ctx)
	if err != nil {
		return plan.Model{}, err
	}
	name, number := splitVersion(argument)
	n, version, err := db.Model(ctx, name, number)
	if errors.Is(err, store.ErrNotFound) && number > 0 {
		// The @ may be part of a name.
		if n, version, err := db.Model(ctx, argument, 0); err == nil {
			return plan.Model{Network: n, Version: version.Number, Message: version.Message}, nil
		}
	}
	return plan.Model{Network: n, Version: version.Number, Message: version.Message}, err
}

// splitVersion splits NAME@VERSION. The number is 0 where there is none.
func splitVersion(argument string) (name string, number int) {
	if at := strings.LastIndex(argument, "@"); at > 0 {
		if number, err := strconv.ParseUint(argument[at+1:], 10, 31); err == nil && number > 0 {
			return argument[:at], int(number)
		}
	}
	return argument, 0
}

func (a *app) readFile(ctx context.Context, path string) (plan.Model, error) {
	progress := a.startProgress("reading " + path)
	defer progress.stop()
	began := time.Now()
	file, err := untilCancelled(ctx, func() (*format.File, error) { return format.Load(path) })
	if err != nil {
		return plan.Model{}, err
	}
	a.log.Debug().Str("file", path).Dur("ms", time.Since(began)).Msg("read the model")
	return plan.Model{Network: file.Network, Warnings: file.Warnings}, nil
}

// designID returns the id that a DESIGN argument gives, if it is not a name.
func designID(argument string) (int64, bool) {
	id, err := strconv.ParseUint(argument, 10, 63)
	return int64(id), err == nil
}

// findDesign resolves a DESIGN argument: an id, or a NAME for its chosen design.
func (a *app) findDesign(ctx context.Context, argument string) (*store.Store, store.Design, error) {
	db, err := a.openStore(ctx)
	if err != nil {
		return nil, store.Design{}, err
	}
	var design store.Design
	if id, ok := designID(argument); ok {
		design, err = db.Design(ctx, id)
	} else {
		design, err = db.ChosenDesign(ctx, argument)
	}
	if errors.Is(err, store.ErrNotFound) && namesFile(argument) {
		err = usageErrorf("%s is a file, but a stored design is needed; make one with: headroom optimize %s", argument, shellWord(argument))
	} else if _, number := splitVersion(argument); errors.Is(err, store.ErrNotFound) && number > 0 {
		err = versionIsNoDesign(ctx, db, argument)
	}
	return db, design, err
}

// versionIsNoDesign is the error for NAME@VERSION in place of a DESIGN.
func versionIsNoDesign(ctx context.Context, db *store.Store, argument string) error {
	name, number := splitVersion(argument)
	h, err := db.History(ctx, name)
	if err != nil {
		return err
	}
	var ids []string
	for _, d := range h.Designs {
		if d.Version == number {
			ids = append(ids, fmt.Sprintf("%d (%s)", d.ID, d.Status))
		}
	}
	designs := "The designs of that version: " + readable.List(ids, 20)
	if !slices.ContainsFunc(h.Versions, func(v store.Version) bool { return v.Number == number }) {
		designs = "There is no such version; see them with: headroom history " + shellWord(name)
	} else if len(ids) == 0 {
		designs = "That version has no design; make one with: headroom optimize " + shellWord(argument)
	}
	return usageErrorf("%s names a version, but a DESIGN is an id, or a NAME for its chosen design. %s", argument, designs)
}

// loadDesign returns the figures of a DESIGN argument, and the network it was sized for.
func (a *app) loadDesign(ctx context.Context, argument string) (*model.Network, *result.Result, error) {
	db, design, err := a.findDesign(ctx, argument)
	if err != nil {
		return nil, nil, err
	}
	return db.Result(ctx, design.ID)
}

// subject is what analyze and simulate evaluate: a model at some capacities.
type subject struct {
	plan.Model
	// capacities and designID are nil for what runs today.
	capacities map[string]model.Capacity
	designID   *int64
	// periods are those of a design that is a plan.
	periods []result.Period
}

func addDesignFlag(a *app, cmd *cobra.Command, design *string) {
	cmd.Flags().StringVar(design, "design", "", "evaluate this stored `DESIGN`, not today's capacity")
	cmd.RegisterFlagCompletionFunc("design", a.completeNames)
}

func (a *app) loadSubject(ctx context.Context, modelArgument, designArgument string) (subject, error) {
	m, err := a.loadModel(ctx, modelArgument)
	if err != nil || designArgument == "" {
		return subject{Model: m}, err
	}
	sizedFor, design, err := a.loadDesign(ctx, designArgument)
	if err != nil {
		return subject{}, err
	}
	if design.Cost == nil {
		return subject{}, usageErrorf("design %d is %s and has no capacities; see the others with: headroom history %s",
			*design.DesignID, design.Status, shellWord(design.Network))
	}
	m, err = a.withTrafficOf(ctx, design, sizedFor, m, modelArgument)
	return subject{Model: m, capacities: design.Capacities(), designID: design.DesignID, periods: design.Periods}, err
}

// withTrafficOf deals with a design that a schedule sized for other traffic than its
// version's. A bare NAME for that version takes the design's traffic, and so gives the
// design's own figures. Any other MODEL stays as written. A warning says which.
func (a *app) withTrafficOf(ctx context.Context, design *result.Result, sizedFor *model.Network, m plan.Model, argument string) (plan.Model, error) {
	written, _, err := a.db.store.Model(ctx, design.Network, *design.Version)
	if err != nil || reflect.DeepEqual(written, sizedFor) {
		return m, err
	}
	warning := fmt.Sprintf("These figures are for the model's traffic. A schedule sized design %d for other traffic, which 'headroom show --design %[1]d' prints.", *design.DesignID)
	if argument == design.Network && m.Version == *design.Version {
		m.Network = sizedFor
		warning = fmt.Sprintf("These figures are for the traffic that a schedule sized design %d for. Name %s for the model's own.",
			*design.DesignID, shellWord(fmt.Sprintf("%s@%d", design.Network, m.Version)))
	}
	m.Warnings = append(m.Warnings, warning)
	return m, nil
}

func (s subject) label(r *result.Result) {
	s.Label(r)
	r.DesignID = s.designID
}
