// The build turns an import of a Python file into its text.
declare module "*.py" {
  const text: string;
  export default text;
}
