import { expect } from 'vitest';
import { findProgram } from './programs.js';
import { makeProject } from './project.js';

export const icarus = findProgram('iverilog');

/** Compiles Verilog files, and gives a function from a seed to what the simulation prints. */
export function compileVerilog(files) {
  const project = makeProject(files);
  const { status, output } = project.exec('iverilog', '-o', 'simulation', ...Object.keys(files));
  expect(output).toBe('');
  expect(status).toBe(0);
  return (seed = 1) => project.exec('vvp', '-n', 'simulation', `+seed=${seed}`).output;
}

/** The simulation of a mapped design under its own testbench. */
export const compileTestbench = (files) =>
  compileVerilog(Object.fromEntries(['testbench.v', 'circuit.v', 'cells.v'].map((name) => [name, files[name]])));
