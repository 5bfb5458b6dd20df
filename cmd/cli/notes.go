package cli

import (
	"fmt"
	"slices"

	"github.com/switchsim/switchsim/experiments"
	"github.com/switchsim/switchsim/internal/wording"
	"github.com/switchsim/switchsim/results"
)

// folder returns a result folder that tells the log what happens to it.
func (a *app) folder(dir string, l look) experiments.Folder {
	return experiments.Folder{
		Dir: dir, Report: l.Options, Labels: l.labels,
		Note: func(text string) { a.log.Info().Msg(text) },
		Warn: func(text string) { a.log.Warn().Msg(text) },
	}
}

func (a *app) logReport(folder experiments.Folder) {
	a.log.Info().Msgf("report: %s", folder.ReportPath())
}

func pointCount(n int) string { return wording.Count(n, "point") }

// warnOfEach gives a line to each of n points, up to a screenful.
func (a *app) warnOfEach(n int, what string, describe func(int) string) {
	const most = 50
	for i := range min(n, most) {
		a.log.Warn().Msgf("%s: %s", what, describe(i))
	}
	if n > most {
		a.log.Warn().Msgf("%s: %d more, which sweep --dry-run lists", what, n-most)
	}
}

// warnOfFailures names the failed points, and returns how many there are.
func (a *app) warnOfFailures(records []results.Record) int {
	failed := slices.DeleteFunc(slices.Clone(records), func(r results.Record) bool { return r.Error == "" })
	a.warnOfEach(len(failed), "failed", func(i int) string { return parameters.Describe(failed[i].Point) + ": " + failed[i].Error })
	return len(failed)
}

// failures is the error of a sweep in which points failed.
func (a *app) failures(records []results.Record) error {
	if n := a.warnOfFailures(records); n > 0 {
		return fmt.Errorf("%d of %s failed; the same command tries them again", n, pointCount(len(records)))
	}
	return nil
}
