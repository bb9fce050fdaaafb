export const HEADER_NAME = /^[\w!#$%&'*+.^`|~-]+$/;
