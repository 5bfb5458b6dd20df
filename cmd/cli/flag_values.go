package cli

import (
	"errors"
	"math/big"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/switchsim/switchsim/internal/param"
)

// singleValue is a flag that keeps one value. It reads numbers as people type
// them, where pflag would refuse 1e6 and take 016 for octal.
type singleValue struct {
	pflag.Value
	given int // how many times
	// A parameter of run may have several values after all, as first:last:step.
	// They are in values, and the first is also the flag's.
	isRange    func(text string) bool
	takesRange bool
	values     []string
}

// wrapSingleValues makes a singleValue of each such flag of a command and its subcommands.
func wrapSingleValues(cmd *cobra.Command) {
	cmd.Flags().VisitAll(func(f *pflag.Flag) {
		_, list := f.Value.(pflag.SliceValue)
		if _, labels := f.Value.(*labelList); !list && !labels && f.Value.Type() != "bool" {
			v := &singleValue{Value: f.Value}
			if at := slices.IndexFunc(parameters.Rows, func(p parameter) bool { return p.Flag == f.Name }); at >= 0 {
				v.isRange, v.takesRange = parameters.Rows[at].TakesRange, cmd.Name() == "run"
			}
			f.Value = v
		}
	})
	for _, sub := range cmd.Commands() {
		wrapSingleValues(sub)
	}
}

func (v *singleValue) Set(text string) (err error) {
	v.given++
	if v.values = nil; v.isRange == nil || !v.isRange(text) {
		return v.setOne(text)
	}
	if !v.takesRange {
		return errors.New("want one value; only run and studies take a range")
	}
	if v.values, err = param.Range(text); err != nil {
		return err
	}
	return v.setOne(v.values[0])
}

func (v *singleValue) setOne(text string) error {
	want := ""
	switch v.Type() {
	case "int", "int64":
		text, want = plainWhole(text), "want one whole number, such as 16, 200_000 or 1e6"
	case "uint64":
		text, want = plainWhole(text), "want one whole number from 0 to 18446744073709551615"
	case "float64":
		text, want = strings.TrimSpace(text), "want one number, such as 0.9 or 90%"
		if percent, ok := strings.CutSuffix(text, "%"); ok {
			text = strings.TrimSpace(percent) + "e-2" // dividing by 100 could give another float
		}
	}
	err := v.Value.Set(text)
	switch {
	case err == nil || want == "":
		return err
	case errors.Is(err, strconv.ErrRange):
		return errors.New("the number does not fit in 64 bits")
	}
	return errors.New(want)
}

// A point needs an exponent, since 100.000 may mean a hundred thousand.
var wholeNumber = regexp.MustCompile(`^[+-]?\d+((\.\d+)?[eE]\+?\d{1,2})?$`)

// plainWhole respells 1e6, 200_000 or 016 in plain digits, and leaves other text alone.
func plainWhole(text string) string {
	if bare := strings.ReplaceAll(strings.TrimSpace(text), "_", ""); wholeNumber.MatchString(bare) {
		if x, ok := new(big.Rat).SetString(bare); ok && x.IsInt() {
			return x.Num().String()
		}
	}
	return text
}

// warnOfRepeats speaks up for a flag that was repeated as --scheduler can be.
func (a *app) warnOfRepeats(cmd *cobra.Command) {
	cmd.Flags().Visit(func(f *pflag.Flag) {
		if v, ok := f.Value.(*singleValue); ok && v.given > 1 {
			a.log.Warn().Msgf("--%s takes one value, so only the last, %s, counts", f.Name, v)
		}
	})
}
