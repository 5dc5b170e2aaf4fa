// What the engine tells the page.

/** Each setting's values, as on the command line. One without any has no key. */
export type Values = Record<string, string[]>;

export interface Setting {
  name: string;
  section: string;
  help: string;
  valueName: string;
  kind: "flag" | "choice" | "input" | "output" | "text";
  choices: string[];
  isRepeatable: boolean;
  isCheckOnly: boolean;
  shapesAnswer: boolean;
  isForStudy: boolean;
}

export interface Table {
  setting: string;
  headers: string[];
  rows: string[][];
  chosen: [role: string, column: number][];
}

export interface Sites {
  count: number;
  total: number;
  unlimited: number;
  points: [x: number, y: number][];
}

export interface City {
  isGeographic: boolean;
  buildings: Sites;
  shelters: Sites;
}

export interface Preview {
  tables: Table[];
  city: City | null;
  error: string | null;
  warnings: string[];
}
