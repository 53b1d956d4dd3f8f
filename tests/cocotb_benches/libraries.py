"""Other people's RS and BCH codecs, behind one interface. Each is made from a manifest's `code`."""

import ctypes
import importlib
from typing import Any, Protocol

Symbols = list[int]
Code = dict[str, Any]


class Library(Protocol):
    def parity(self, message: Symbols) -> Symbols:
        """Of one codeword, which a short message shortens."""

    def decode(self, word: Symbols, erased: list[int]) -> Symbols | None:
        """The library's best guess, which past the code's limit need not be a codeword."""


def polynomial(code: Code) -> int:
    return int(code["field_polynomial"], 16)


def root_base(code: Code) -> int:
    """x to the power of the root step."""
    power = 1
    for _ in range(code.get("root_step", 1)):
        power = min(power << 1, power << 1 ^ polynomial(code))
    return power


class Reedsolo:
    def __init__(self, code: Code) -> None:
        self.module = importlib.import_module("reedsolo")
        self.codec = self.module.RSCodec(
            code["n"] - code["k"],
            nsize=2 ** code["symbol_bits"] - 1,
            fcr=code["first_root"],
            prim=polynomial(code),
            generator=root_base(code),
            c_exp=code["symbol_bits"],
        )

    def parity(self, message: Symbols) -> Symbols:
        return list(self.codec.encode(message))[len(message) :]

    def decode(self, word: Symbols, erased: list[int]) -> Symbols | None:
        try:
            return list(self.codec.decode(word, erase_pos=erased)[1])
        except (self.module.ReedSolomonError, ZeroDivisionError):
            return None


class Galois:
    def __init__(self, code: Code) -> None:
        galois = importlib.import_module("galois")
        size = 2 ** code["symbol_bits"]
        # Compiling a field would take far longer than these few words do without it.
        self.field = galois.GF(size, irreducible_poly=polynomial(code), compile="python-calculate")
        self.codec = galois.ReedSolomon(
            size - 1,
            size - 1 - (code["n"] - code["k"]),
            c=code["first_root"],
            field=self.field,
            alpha=root_base(code),
        )

    def parity(self, message: Symbols) -> Symbols:
        return [int(symbol) for symbol in self.codec.encode(self.field(message), output="parity")]

    def decode(self, word: Symbols, erased: list[int]) -> Symbols | None:
        assert not erased
        guess, errors = self.codec.decode(self.field(word), output="codeword", errors=True)
        return None if errors < 0 else [int(symbol) for symbol in guess]


class Libfec:
    """Phil Karn's, with its own tables of the dual basis."""

    def __init__(self, code: Code) -> None:
        self.library = ctypes.CDLL("libfec.so")
        self.library.init_rs_int.restype = ctypes.c_void_p
        self.code, self.roots = code, code["n"] - code["k"]
        self.to_element, self.to_symbol = (
            list((ctypes.c_ubyte * 256).in_dll(self.library, table))
            if code.get("basis") == "dual"
            else list(range(2 ** code["symbol_bits"]))
            for table in ["Tal1tab", "Taltab"]
        )

    def codec(self, length: int) -> ctypes.c_void_p:
        bits, step = self.code["symbol_bits"], self.code.get("root_step", 1)
        field = (bits, polynomial(self.code), self.code["first_root"], step)
        return ctypes.c_void_p(self.library.init_rs_int(*field, self.roots, 2**bits - 1 - length))

    def elements(self, symbols: Symbols) -> "ctypes.Array[ctypes.c_uint]":
        return (ctypes.c_uint * len(symbols))(*(self.to_element[symbol] for symbol in symbols))

    def parity(self, message: Symbols) -> Symbols:
        codec, parity = self.codec(len(message) + self.roots), self.elements([0] * self.roots)
        self.library.encode_rs_int(codec, self.elements(message), parity)
        return [self.to_symbol[element] for element in parity]

    def decode(self, word: Symbols, erased: list[int]) -> Symbols | None:
        if len(erased) > self.roots:
            return None
        # It writes the places that it corrects over these.
        places = (ctypes.c_int * self.roots)(*erased)
        guess = self.elements(word)
        count = self.library.decode_rs_int(self.codec(len(word)), guess, places, len(erased))
        return None if count < 0 else [self.to_symbol[element] for element in guess]


class Bchlib:
    """Linux's, with its default polynomial. Its symbols are bytes."""

    def __init__(self, code: Code) -> None:
        field_bits = polynomial(code).bit_length() - 1
        self.codec = importlib.import_module("bchlib").BCH(code["t"], m=field_bits)

    def parity(self, message: Symbols) -> Symbols:
        return list(self.codec.encode(bytes(message)))

    def decode(self, word: Symbols, erased: list[int]) -> Symbols | None:
        assert not erased
        split = len(word) - self.codec.ecc_bytes
        message, parity = bytearray(word[:split]), bytearray(word[split:])
        if self.codec.decode(message, parity) < 0:
            return None
        self.codec.correct(message, parity)
        return list(message + parity)
