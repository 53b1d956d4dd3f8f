//! The model against Phil Karn's libfec. A BCH code is the binary part of an RS code, so libfec's
//! RS decoder judges those too.

use std::ffi::{c_int, c_uint, c_void};

use libloading::Library;
use rand::Rng;

use super::{Basis, Code};
use crate::testing::rng;

type Init = unsafe extern "C" fn(c_int, c_int, c_int, c_int, c_int, c_int) -> *mut c_void;
type Decode = unsafe extern "C" fn(*mut c_void, *mut c_uint, *mut c_int, c_int) -> c_int;

struct Libfec {
    decode: Decode,
    codec: *mut c_void,
    basis: Basis,
    _library: Library,
}

impl Libfec {
    fn new(code: &Code) -> Self {
        let roots = code.roots().unwrap();
        let (field, padding) = (&roots.field, roots.field.order() - code.length());
        let [bits, polynomial, first, step, count, padding] =
            [field.bits(), field.polynomial(), roots.first, field.step(), roots.count, padding]
                .map(|number| number as c_int);
        // SAFETY: these are the signatures in fec.h.
        unsafe {
            let library =
                Library::new(libloading::library_filename("fec")).expect("libfec is not installed");
            let codec = library.get::<Init>(b"init_rs_int").unwrap()(
                bits, polynomial, first, step, count, padding,
            );
            assert!(!codec.is_null());
            Self {
                decode: *library.get::<Decode>(b"decode_rs_int").unwrap(),
                codec,
                basis: code.basis(),
                _library: library,
            }
        }
    }

    /// The word, and how many symbols libfec says that it corrected.
    fn decode(&self, word: &[u16]) -> Option<(Vec<u16>, usize)> {
        let mut symbols: Vec<_> =
            word.iter().map(|&symbol| c_uint::from(self.basis.element(symbol))).collect();
        // SAFETY: the word has the length that the codec was made for, and there are no erasures.
        let corrected =
            unsafe { (self.decode)(self.codec, symbols.as_mut_ptr(), std::ptr::null_mut(), 0) };
        Some((
            symbols.into_iter().map(|element| self.basis.symbol(element as u16)).collect(),
            corrected.try_into().ok()?,
        ))
    }
}

#[test]
fn decoding_agrees_with_libfec_from_0_to_t_plus_3_errors() {
    let custom = [
        "rs:n=204,k=188,root=1",
        "rs:n=15,k=11,root=9",
        "rs:n=30,k=23",
        "rs:n=50,k=42,root=5,step=10",
        "bch:m=14,t=4,k=8192",
        "bch:n=1020,t=3",
        "bch:n=31,t=3",
    ];
    let mut rng = rng(12);
    for name in Code::presets().filter(|&name| name != "baser").chain(custom) {
        let code: Code = name.parse().unwrap();
        let (libfec, values) = (Libfec::new(&code), 1 << code.symbol_bits());
        for errors in (0..=code.correctable() + 3).flat_map(|errors| [errors; 24]) {
            let sent = code.encode(
                &(0..code.message_length())
                    .map(|_| rng.random_range(0..values))
                    .collect::<Vec<_>>(),
            );
            let mut places = vec![0, code.message_length(), code.length() - 1];
            places.retain(|_| rng.random());
            let others = rand::seq::index::sample(&mut rng, code.length(), errors).into_iter();
            places.extend(others.filter(|place| !places.contains(place)).collect::<Vec<_>>());
            let mut word = sent.clone();
            places[..errors].iter().for_each(|&place| word[place] ^= rng.random_range(1..values));

            // libfec also reports success for corrections that fall outside a shortened word.
            let changed =
                |fixed: &[u16]| fixed.iter().zip(&word).filter(|(new, old)| new != old).count();
            let theirs = libfec
                .decode(&word)
                .filter(|(fixed, count)| changed(fixed) == *count && *count <= code.correctable());
            assert_eq!(
                code.decode(&word),
                theirs.map(|(fixed, _)| fixed),
                "{name}, {errors} errors"
            );
            assert!(errors > code.correctable() || code.decode(&word) == Some(sent));
        }
    }
}
