// The bundler gives each example file as a string.
declare module "*.bohm" {
  const text: string;
  export default text;
}
declare module "*.fa" {
  const text: string;
  export default text;
}
declare module "*.fun" {
  const text: string;
  export default text;
}
declare module "*.in" {
  const text: string;
  export default text;
}
declare module "*.plcr" {
  const text: string;
  export default text;
}
declare module "*.rho" {
  const text: string;
  export default text;
}
