exports.gnl = require("get-next-line");
exports.ft = require("get-next-line/libft");
exports.crypto = require("get-next-line/libft/crypto");
exports.stream = require("get-next-line/stream");
