package cli

import (
	"context"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/headroom/headroom/cmd/internal/plan"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/result"
	"github.com/headroom/headroom/reports"
)

// reportFormats are the formats of a result, the default first.
var reportFormats = []string{"text", "json", "md", "html", "csv", "xlsx"}

// output says how and where a command writes its result.
type output struct {
	format string
	// path is empty for standard output.
	path string
}

// addOutputFlags adds --format and -o. The first of the formats is the default.
func addOutputFlags(a *app, cmd *cobra.Command, o *output, formats ...string) {
	addFormatFlag(cmd, &o.format, formats...)
	cmd.Flags().StringVarP(&o.path, "output", "o", "", "write to `FILE`, whose extension is the default format")
	// What is wrong here is better said before the work than after it.
	cmd.PreRunE = func(cmd *cobra.Command, args []string) error {
		if o.path == "-" {
			o.path = ""
		}
		if !cmd.Flags().Changed("format") {
			if err := o.takeFormatFromPath(formats); err != nil {
				return err
			}
		}
		if o.format == "xlsx" && o.path == "" && a.stdoutIsTerminal {
			return usageErrorf("a workbook cannot be shown on a terminal; add -o report.xlsx")
		}
		return o.checkPath(args)
	}
}

// extensionFormats also has formats that nothing writes, so that a file is never
// given a content that belies its name.
var extensionFormats = map[string]string{
	".json": "json", ".md": "md", ".html": "html", ".htm": "html", ".csv": "csv", ".xlsx": "xlsx", ".yaml": "yaml", ".yml": "yaml",
	".tsv": "tsv", ".xls": "xls", ".ods": "ods", ".pdf": "pdf", ".docx": "docx", ".png": "png", ".svg": "svg",
}

func (o *output) takeFormatFromPath(formats []string) error {
	format, known := extensionFormats[strings.ToLower(filepath.Ext(o.path))]
	if known && !slices.Contains(formats, format) {
		return usageErrorf("this command cannot write %s as %s; its formats are %s", o.path, format, strings.Join(formats, ", "))
	}
	if known {
		o.format = format
	}
	return nil
}

func (o *output) checkPath(inputs []string) error {
	if _, err := os.Stat(filepath.Dir(o.path)); err != nil {
		return writeError(o.path, err)
	}
	existing, err := os.Stat(o.path)
	if err != nil {
		return nil // a new file
	}
	if existing.IsDir() {
		return usageErrorf("-o %s is a folder; give the name of a file", o.path)
	}
	for _, input := range inputs {
		if info, err := os.Stat(input); err == nil && info.Mode().IsRegular() && os.SameFile(info, existing) {
			return usageErrorf("-o %s would overwrite the model; give another name", o.path)
		}
	}
	return nil
}

// write sends what render writes to the output.
func (a *app) write(ctx context.Context, o output, render func(io.Writer, reports.Format) error) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	if o.path == "" {
		return render(a.stdout, reports.Format(o.format))
	}
	err := replaceFile(o.path, func(w io.Writer) error {
		if err := render(w, reports.Format(o.format)); err != nil {
			return err
		}
		return ctx.Err()
	})
	if err != nil {
		return writeError(o.path, err)
	}
	return nil
}

// writeReport writes a result. CSV has no place for warnings, so they go to standard error.
func (a *app) writeReport(ctx context.Context, o output, n *model.Network, r *result.Result) error {
	switch reports.Format(o.format) {
	case reports.CSV:
		a.logWarnings(r.Warnings)
	case reports.Markdown, reports.HTML, reports.XLSX:
		if err := plan.AddToday(ctx, n, r); err != nil {
			return err
		}
	}
	return a.write(ctx, o, func(w io.Writer, f reports.Format) error { return reports.Write(w, f, n, r) })
}

// writeResult writes a report, and returns the verdict on its targets.
func (a *app) writeResult(ctx context.Context, o output, n *model.Network, r *result.Result) error {
	if err := a.writeReport(ctx, o, n, r); err != nil {
		return err
	}
	return verdict(r.Status)
}
