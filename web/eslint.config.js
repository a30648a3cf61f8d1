import { configs } from "typescript-eslint";

export default [...configs.recommended, { files: ["src/*.ts"], rules: { "@typescript-eslint/explicit-module-boundary-types": "error" } }];
