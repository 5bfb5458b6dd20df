package spec_test

import (
	"slices"
	"testing"

	"github.com/switchsim/switchsim/internal/spec"
)

func TestSplitAndJoin(t *testing.T) {
	w := spec.Split(` Mine : A = 1,, file=C:\a=b.csv `)
	if got := w.String(); got != `Mine:a=1,file=C:\a=b.csv` {
		t.Errorf("joined as %s", got)
	}
	if w.Value("a") != "1" || w.Value("b") != "" || w.Without("file").String() != "Mine:a=1" || w.Without("a").Without("file").String() != "Mine" {
		t.Errorf("taken apart as %+v", w)
	}
}

func TestAlternatives(t *testing.T) {
	got, err := spec.Alternatives("x:a=1|2,file=p|q,b=3|4", 10)
	want := []string{"x:a=1,file=p|q,b=3", "x:a=1,file=p|q,b=4", "x:a=2,file=p|q,b=3", "x:a=2,file=p|q,b=4"}
	if err != nil || !slices.Equal(got, want) {
		t.Errorf("got %q, %v", got, err)
	}
	if got, _ := spec.Alternatives("x:a=1|2|3,b=1|2|3,c=1|2|3", 5); len(got) != 6 {
		t.Errorf("a list past its limit of 5 has %d entries, want 6", len(got))
	}
}

func TestSplitList(t *testing.T) {
	got := spec.SplitList("plain,rich:noise=0,merge=off,Plain,reader:file=x", known)
	if want := []string{"plain", "rich:noise=0,merge=off", "Plain", "reader:file=x"}; !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}
