package cli

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/switchsim/switchsim/internal/usage"
)

// shard is the value of --shard. The zero value is the whole study.
type shard struct{ k, n int }

func (s *shard) Type() string { return "K/N" }

func (s *shard) String() string {
	if s.n == 0 {
		return ""
	}
	return fmt.Sprintf("%d/%d", s.k, s.n)
}

func (s *shard) Set(text string) error {
	k, n, _ := strings.Cut(text, "/")
	var errK, errN error
	s.k, errK = strconv.Atoi(strings.TrimSpace(k))
	s.n, errN = strconv.Atoi(strings.TrimSpace(n))
	if errK != nil || errN != nil || s.k < 1 || s.k > s.n {
		return usage.Errorf("write K/N with K from 1 to N, as in 1/4")
	}
	return nil
}
