//! How long the Apple II takes from power-on to the prompt.

use crate::support::{folder, headless_in, output, plasmabox, stats};

#[test]
fn the_prompt_comes_within_its_budget_of_cycles() {
    let folder = folder(&[]);
    let make_floppy = ["disk", "system", "floppy.po", "--size=140k"];
    output(plasmabox().current_dir(folder.path()).args(make_floppy));
    for (disk, budget) in [(&[][..], 530_000), (&["floppy.po"], 4_500_000)] {
        output(headless_in(&folder, disk, &[]).arg("--stats=stats.json"));
        let cycles = stats(&folder)["boot_cycles"].as_u64().unwrap();
        assert!(cycles <= budget, "{disk:?} took {cycles} cycles");
    }
}
