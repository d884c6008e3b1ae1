export default { root: import.meta.dirname, plugins: [], test: { globals: true, watch: false } };
