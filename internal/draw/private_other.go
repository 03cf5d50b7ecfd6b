//go:build !unix

package draw

import "io/fs"

// On Windows both the cache and the temporary folder lie in the user's own profile.
func isPrivate(fs.FileInfo) bool { return true }
