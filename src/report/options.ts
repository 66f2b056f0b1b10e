export interface RenderOptions {
  /** Colour the text format. */
  colour?: boolean;
  /** In the text format, one line for each finding. */
  brief?: boolean;
  /** Counts by rule, transform and module: in text instead of the findings, in JSON beside them. */
  statistics?: boolean;
}
