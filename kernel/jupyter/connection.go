package jupyter

import (
	"crypto/sha1"
	"crypto/sha256"
	"crypto/sha512"
	"encoding/json"
	"errors"
	"fmt"
	"hash"
	"net"
	"strconv"

	"pcflab/internal/limited"
	"pcflab/pcf/source"
)

const (
	maxConnectionFile = 1 << 20
	maxSocketPath     = 107 // bytes, on Linux; no other system allows more
)

// A connection is the file in which a front end says where the kernel must listen.
type connection struct {
	Transport string `json:"transport"`
	IP        string `json:"ip"`
	Shell     int    `json:"shell_port"`
	Control   int    `json:"control_port"`
	IOPub     int    `json:"iopub_port"`
	Stdin     int    `json:"stdin_port"`
	Heartbeat int    `json:"hb_port"`
	Key       string `json:"key"`
	Scheme    string `json:"signature_scheme"`
	CurveKey  string `json:"curve_secretkey"`
}

func readConnection(path string) (connection, error) {
	c := connection{Transport: "tcp", IP: "127.0.0.1", Scheme: "hmac-sha256"}
	data, err := limited.ReadFile(path, maxConnectionFile)
	if err != nil {
		return c, fmt.Errorf("cannot read the connection file: %w", err)
	}
	text, _ := source.DecodeText(data)
	if err = json.Unmarshal([]byte(text), &c); err == nil {
		err = c.check()
	}
	if err != nil {
		return c, fmt.Errorf("%s is not a usable Jupyter connection file: %w", path, err)
	}
	return c, nil
}

func (c connection) check() error {
	switch {
	case c.Transport != "tcp" && c.Transport != "ipc":
		return fmt.Errorf("the transport is %q, not tcp or ipc", c.Transport)
	case c.IP == "":
		return errors.New("its ip is empty")
	case min(c.Shell, c.Control, c.IOPub, c.Stdin, c.Heartbeat) <= 0:
		return errors.New("it must give shell_port, control_port, iopub_port, stdin_port and hb_port")
	case c.Transport == "ipc" && len(c.IP+"-1") > maxSocketPath:
		return fmt.Errorf("the path of a socket may have at most %d bytes; set JUPYTER_RUNTIME_DIR to a shorter folder", maxSocketPath)
	case c.Key != "" && c.hash() == nil:
		return fmt.Errorf("the signature scheme is %q, not hmac-sha1, -sha224, -sha256, -sha384 or -sha512", c.Scheme)
	case c.CurveKey != "":
		return errors.New("it asks for CURVE encryption, which this kernel lacks; use the ipc transport instead")
	}
	return nil
}

func (c connection) hash() func() hash.Hash {
	switch c.Scheme {
	case "hmac-sha1":
		return sha1.New
	case "hmac-sha224":
		return sha256.New224
	case "hmac-sha256":
		return sha256.New
	case "hmac-sha384":
		return sha512.New384
	case "hmac-sha512":
		return sha512.New
	}
	return nil
}

// endpoint is the network and the address of one of the ports.
func (c connection) endpoint(port int) (network, address string) {
	switch {
	case c.Transport == "ipc":
		return "unix", c.IP + "-" + strconv.Itoa(port)
	case c.IP == "*":
		return "tcp", ":" + strconv.Itoa(port)
	}
	return "tcp", net.JoinHostPort(c.IP, strconv.Itoa(port))
}
