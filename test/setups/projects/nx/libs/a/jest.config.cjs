module.exports = { displayName: 'a', transform: {} };
