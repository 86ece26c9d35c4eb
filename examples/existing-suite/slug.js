exports.slug = (title) => (title.toLowerCase().match(/[a-z\d]+/g) ?? []).join('-');
