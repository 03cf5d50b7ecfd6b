format: 1
title: Formel für Formel
language: de
order: [lesson.md]
exclude: [notes-*.md]
