//! The float routines for the Cortex-M0, against those of GCC.

use tinyeki_tests::command::Folder;

use crate::tools::install_arm_tools;

#[test]
fn the_cortex_m0_s_routines_round_as_gcc_s_do() {
    install_arm_tools();
    Folder::default().succeeds(
        r#"sed 's/__aeabi_/ours_/' "$SRC"/core/c/src/cortex_m0_floats.s > ours.s
        echo '.thumb; .macro to a b; .global \a; .thumb_func; \a: push {r4, lr}; bl \b; pop {r4, pc}; .endm
              to __addsf3 __aeabi_fadd; to __mulsf3 __aeabi_fmul; to __divsf3 __aeabi_fdiv' > general.s
        arm-none-eabi-gcc -mcpu=cortex-m0 -O2 -nostdlib -Wl,--section-start=.vectors=0,-e0 \
            "$SRC"/tests/tests/device/floats.c ours.s general.s -lgcc -o floats.elf
        qemu-system-arm -M microbit -display none -monitor none -serial none -semihosting -kernel floats.elf"#,
    );
}
