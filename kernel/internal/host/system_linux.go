package host

import "golang.org/x/sys/unix"

// systemLimit is the machine's memory, or less under `ulimit -v` or `ulimit -d`.
func systemLimit() int64 {
	limit := uint64(unknown)
	var info unix.Sysinfo_t
	if unix.Sysinfo(&info) == nil {
		limit = uint64(info.Totalram) * uint64(info.Unit) //nolint:unconvert // 32 bits on some processors
	}
	for _, resource := range []int{unix.RLIMIT_AS, unix.RLIMIT_DATA} {
		var allowed unix.Rlimit
		if unix.Getrlimit(resource, &allowed) == nil {
			limit = min(limit, allowed.Cur)
		}
	}
	return int64(limit)
}
