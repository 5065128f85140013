// Where three open process design kits (PDKs) keep their standard cells. None of their data is here.
import { definePlugin, type Technology } from 'rubato-eda';

const TECHNOLOGIES: Readonly<Record<string, Technology & { readonly summary: string }>> = {
  sg13g2: {
    summary: 'IHP SG13G2 at 1.2 V and three corners, from your IHP-Open-PDK',
    folders: ['ihp-sg13g2/libs.ref/sg13g2_stdcell/lib', 'libs.ref/sg13g2_stdcell/lib'],
    typical: 'sg13g2_stdcell_typ_1p20V_25C.lib',
    corners: { slow: 'sg13g2_stdcell_slow_1p08V_125C.lib', fast: 'sg13g2_stdcell_fast_1p32V_m40C.lib' },
    ties: ['sg13g2_tielo', 'sg13g2_tiehi'],
    // A bus keeper, and clock gates.
    dontUse: ['sg13g2_sighold', 'sg13g2_lgcp_*', 'sg13g2_slgcp_*'],
  },
  sky130: {
    summary: 'SkyWater sky130_fd_sc_hd at 1.8 V and three corners, as open_pdks installs it',
    folders: ['sky130A/', 'sky130B/', ''].map((variant) => `${variant}libs.ref/sky130_fd_sc_hd/lib`),
    typical: 'sky130_fd_sc_hd__tt_025C_1v80.lib',
    corners: { slow: 'sky130_fd_sc_hd__ss_100C_1v60.lib', fast: 'sky130_fd_sc_hd__ff_n40C_1v95.lib' },
    ties: ['sky130_fd_sc_hd__conb_1'],
    // Probe points, cells for several power domains, and spare cells.
    dontUse: ['sky130_fd_sc_hd__probe*', 'sky130_fd_sc_hd__lpflow_*', 'sky130_fd_sc_hd__macro_sparecell'],
  },
  osu018: {
    summary: 'The OSU 0.18 um cells at their one corner, as qflow installs them',
    folders: ['osu018', 'tech/osu018'],
    installed: ['/usr/share/qflow', '/usr/local/share/qflow'],
    typical: 'osu018_stdcells.lib',
    // The latch is listed with no area.
    dontUse: ['LATCH'],
  },
};

export default definePlugin({
  name: 'technologies',
  apiVersion: 1,
  apply(hooks) {
    hooks.register.tap('technologies', (registry) => {
      for (const [name, { summary, ...technology }] of Object.entries(TECHNOLOGIES))
        registry.extension('technology', { name, summary, load: () => technology });
    });
  },
});
