package results

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"slices"

	"github.com/switchsim/switchsim/internal/spec"
)

// Key identifies a point by all that decides its result. A file counts by its
// content, not by its name or place.
func (p Point) Key() string {
	if p.PatternSHA256 != "" {
		p.Pattern = withoutFile(p.Pattern)
	}
	if p.ArrivalsSHA256 != "" {
		p.Arrivals = withoutFile(p.Arrivals)
	}
	if p.Trace != nil {
		trace := *p.Trace
		trace.Files = slices.Clone(trace.Files)
		for i, f := range trace.Files {
			if f.SHA256 != "" {
				trace.Files[i].Name = ""
			}
		}
		if trace.MapSHA256 != "" {
			trace.Map = withoutFile(trace.Map)
		}
		p.Trace = &trace
	}
	// Stored folders depend on this text: a new field of Point must be omitempty.
	text, err := json.Marshal(p)
	if err != nil { // a NaN or an infinity, which no valid point has
		text = fmt.Append(nil, p)
	}
	sum := sha256.Sum256(text)
	return hex.EncodeToString(sum[:16])
}

// withoutFile drops the option file from name:key=value,key=value.
func withoutFile(text string) string {
	rest := spec.Split(text).Without(spec.FileKey)
	if len(rest.Settings) == 0 {
		return rest.Name + ":" // as stored keys have it
	}
	return rest.String()
}
