//! A golden model as a software codec: `cargo run --example software_codec`.

use linesmith::model::fec::Code;

fn main() -> Result<(), linesmith::Error> {
    let text = "Sixteen parity bytes mend any eight of these.";
    let code: Code = format!("rs:n={},k={},m=8", text.len() + 16, text.len()).parse()?;
    let mut word = code.encode(&Vec::from_iter(text.bytes().map(u16::from)));
    let show = |word: &[u16]| {
        String::from_iter(word[..text.len()].iter().map(|&byte| char::from(byte as u8)))
    };

    word.iter_mut().step_by(5).take(code.correctable()).for_each(|byte| *byte = u16::from(b'#'));
    println!("received:  {}", show(&word));
    let corrected = code.decode(&word).expect("eight errors are within the code's strength");
    println!("corrected: {}", show(&corrected));
    assert_eq!(show(&corrected), text);
    Ok(())
}

#[test]
fn it_runs() {
    main().unwrap();
}
